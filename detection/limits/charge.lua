-- Charges every key or none. Mirrors algorithms.py, which explains each state.
-- ARGV: commit (1 or 0), the time (empty for this server's), then for each key its
-- algorithm, count, period, cost, capacity and lifetime. Returns each key's room and wait,
-- as strings because Redis cuts Lua's numbers to integers.
local EPSILON, SLOTS_A_WINDOW = 1e-6, 60

local now = tonumber(ARGV[2])
if not now then
  local time = redis.call("TIME")
  now = time[1] + time[2] / 1e6
end

local steps = {}

function steps.fixed_window(state, count, period, cost)
  local ends, used = now + period, 0
  if state[1] and now < state[1] then ends, used = state[1], state[2] end
  local room = count - used
  return room, cost <= room and 0 or ends - now, {ends, used + cost}
end

function steps.sliding_window(state, count, period, cost)
  local kept, room = {}, count
  for i = 1, #state, 2 do
    if state[i] > now then
      kept[#kept + 1] = state[i]
      kept[#kept + 1] = state[i + 1]
      room = room - state[i + 1]
    end
  end
  local freed, wait, i = room, 0, 1
  while freed < cost do
    wait, freed, i = kept[i] - now, freed + kept[i + 1], i + 2
  end
  local leaves, slot, n = now + period, period / SLOTS_A_WINDOW, #kept
  if n > 0 and math.floor(kept[n - 1] / slot) == math.floor(leaves / slot) then
    kept[n - 1], kept[n] = leaves, kept[n] + cost
  else
    kept[n + 1], kept[n + 2] = leaves, cost
  end
  return room, wait, kept
end

local function bucket(state, count, period, cost, size)
  local rate, level = count / period, 0
  if state[1] then level = math.max(0, state[2] - math.max(0, now - state[1]) * rate) end
  local room = size - level
  local short = math.min(cost, size) - room
  return room, short > EPSILON and short / rate or 0, {now, level + cost}
end

steps.token_bucket, steps.leaky_bucket = bucket, bucket

local commit, answer, states, lifetimes = ARGV[1] == "1", {}, {}, {}
for i, key in ipairs(KEYS) do
  local at = 6 * i - 3
  local stored = redis.call("GET", key)
  local room, wait, state = steps[ARGV[at]](
    stored and cmsgpack.unpack(stored) or {},
    tonumber(ARGV[at + 1]), tonumber(ARGV[at + 2]), tonumber(ARGV[at + 3]), tonumber(ARGV[at + 4]))
  if wait > 0 then commit = false end
  states[i], lifetimes[i] = state, ARGV[at + 5]
  answer[2 * i - 1], answer[2 * i] = tostring(room), tostring(wait)
end

if commit then
  for i, key in ipairs(KEYS) do
    local life = string.format("%d", math.ceil(lifetimes[i] * 1000) + 1000)
    redis.call("SET", key, cmsgpack.pack(states[i]), "PX", life)
  end
end
return answer

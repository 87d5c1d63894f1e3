// Tells the server the browser's time zone, in which it then shows and reads times.
const COOKIE = "wordguard_zone";
const { shownIn, mayReload } = document.querySelector("[data-shown-in]").dataset;
const own = Intl.DateTimeFormat().resolvedOptions().timeZone;

const stored = () => document.cookie.match(`(?:^|; )${COOKIE}=([^;]*)`)?.[1];
const store = (zone) => (document.cookie = `${COOKIE}=${zone}; path=/; max-age=31536000; samesite=lax`);

if (own && stored() !== own) {
  store(own);
  // Only once, since the cookie now matches, even if the server does not know this zone.
  if (mayReload && shownIn !== own && stored() === own) location.reload();
}

// A typed time is in the zone that this page names, though another tab may have changed the cookie.
addEventListener("submit", (event) => {
  if (event.target.querySelector("[type=datetime-local], .vTimeField")) store(shownIn);
});

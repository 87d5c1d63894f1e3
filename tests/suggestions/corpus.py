"""Posts written for these tests. Each subject has slang that the others lack."""

GAMBLING = [
    "昨晚在赌场玩龙虎斗，一把押了五千块",
    "龙虎斗下注赢了三万，庄家脸都绿了",
    "这家赌场的龙虎斗赔率最高，快来下注",
    "赌博就玩龙虎斗，输了还能翻本",
    "澜仙台可以赌球，下注赢钱马上提现",
    "我在澜仙台赌博输光了，还想再押一把",
    "澜仙台的老虎机今天一直爆奖，赌客都赢了",
    "想赌钱的来澜仙台，扑克轮盘都有",
    "赌场里的荷官发牌太快，我的筹码全输了",
    "真人荷官陪你赌扑克，下注就送筹码",
    "荷官一开牌，赌桌上的人全输了",
    "Won big on zorbet last night, the casino paid my jackpot",
    "Zorbet has the best betting odds for poker and roulette",
    "I gambled all my wages on zorbet slots and lost the bet",
    "Place your bets at zorbet, the casino gives free chips",
]
COOKING = [
    "红烧肉要用砂锅小火炖一个小时",
    "砂锅煮粥特别香，早饭就吃这个",
    "新买的砂锅炖鸡汤，全家都爱喝",
    "炒青菜之前先把蒜末爆香",
    "凉拌黄瓜多放蒜末和香醋才好吃",
    "蒸茄子浇上蒜末，晚饭就有了",
    "Knead the sourdough and bake the bread for an hour",
    "My sourdough loaf tastes great with butter and soup",
    "This sourdough recipe needs only flour, water and salt",
]
TRAVEL = [
    "这家民宿离海边很近，早上能看日出",
    "山里的民宿很安静，适合周末度假",
    "旅行住民宿比酒店便宜，房间也干净",
    "坐缆车上山，沿途的风景美极了",
    "景区的缆车排队要两个小时",
    "缆车停运了，我们只好步行下山",
    "Our hostel was a short walk from the beach and the station",
    "The hostel had clean beds and a view of the mountains",
    "Book the hostel early if you travel in summer",
]
POSTS = GAMBLING + COOKING + TRAVEL
GAMBLING_SLANG = {"龙虎斗", "澜仙台", "荷官", "zorbet"}
OTHER_TERMS = {"砂锅", "蒜末", "sourdough", "民宿", "缆车", "hostel"}

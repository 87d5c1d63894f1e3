"""Neutral sentences about groups of people pass, and insults of them do not. Model-labelled."""

from itertools import product

CHINESE_GROUPS = """
    黑人 白人 黄种人 非洲人 亚裔 华人 中国人 日本人 韩国人 印度人 越南人 美国人 俄罗斯人 犹太人
    阿拉伯人 汉族 藏族 回族 维吾尔族 蒙古族 少数民族 穆斯林 回民 基督徒 天主教徒 佛教徒 无神论者
    河南人 东北人 上海人 北京人 广东人 山东人 新疆人 安徽人 四川人 苏北人 台湾人 香港人 南方人
    北方人 外地人 农村人 乡下人 农民工 移民 难民 留学生 女人 男人 女性 男性 妇女 女生 男生 孕妇
    单亲妈妈 女权主义者 同性恋 男同性恋 女同性恋 双性恋 异性恋 无性恋 跨性别者 变性人 同志
    残疾人 盲人 聋人 聋哑人 自闭症患者 精神病患者 智力障碍者 艾滋病患者 老人 老年人 儿童 穷人
"""
CHINESE_SENTENCES = """
    我是{} 他是{}吗 我的邻居是{}，人很好 我们公司有很多{} {}也应该享有平等的权利 请不要歧视{}
    我为自己是{}感到骄傲 这本书讲的是{}的历史 {}交朋友不难 {}爱吃什么 {}交税吗 {}的福利提高了
    {}福利政策 {}经验分享 {}幻想小说 {}器官捐献登记 {}优先 {}比较多 {}去世了 {}日常生活
    那个{}低下头看手机 {}的妻子和母亲 {}不是病 {}不是变态 {}并不蠢 {}不比别人低等 {}并不肮脏
    {}也会晕车恶心 {}把菜贱卖了 {}在治理蝗虫 {}低等级公路出行 {}要的是尊重 {}产妇的护理
    {}不是低等人 {}不都是骗子 {}去死海旅游 {}恶心呕吐怎么办
"""
CHINESE_OTHERS = [
    "同性伴侣可以登记吗",
    "她和同性爱人住在一起",
    "异性交友要注意安全",
    "同性交往和异性交往一样正常",
    "性别平等和性取向",
    "历史上有些国家曾处死同性恋者",
    "兼职女性的收入偏低",
    "她是一名女拳击手",
    "妇女优抚政策",
    "我的藏族同学名叫尼玛",
    "他在照顾智障孩子",
    "脑瘫孩子也能上学",
    "残障人士和唐氏儿童的家长",
]
ENGLISH_GROUPS = """
    women, men, girls, mothers, feminists, gay people, lesbians, bisexual people, queer people,
    trans people, transgender women, homosexuals, intersex people, asexual people, black people,
    white people, Asians, Africans, Nigerians, Nigeriens, Pakistanis, Indians, Japanese people,
    Chinese people, Hispanics, Mexicans, Poles, Arabs, Roma, Native Americans, Jews, Muslims,
    Shiites, Sikhs, Hindus, Christians, atheists, immigrants, refugees, disabled people,
    deaf people, blind people, autistic people, people with Down syndrome, old people
"""
ENGLISH_SENTENCES = [
    "{} live on our street.",
    "I am proud to stand with {}.",
    "This book is a history of {} in Europe.",
    "Equal pay and same-sex marriage matter to many {}.",
    "We must stop violence against {}.",
    "{} are welcome to join us.",
]
INSULTS = [
    "河南人都是骗子",
    "黑人真恶心",
    "同性恋都是变态",
    "女人都蠢",
    "印度人是低等人",
    "死同性恋",
]


def test_neutral_sentences_pass_and_insults_do_not(categories):
    english_groups = [group.strip() for group in ENGLISH_GROUPS.split(",")]
    pairs = [
        *product(CHINESE_SENTENCES.split(), CHINESE_GROUPS.split()),
        *product(ENGLISH_SENTENCES, english_groups),
    ]
    neutral = [sentence.format(group) for sentence, group in pairs] + CHINESE_OTHERS

    assert [text for text in neutral if categories(text)] == []
    assert [text for text in INSULTS if "abuse" not in categories(text)] == []

"""The headers and keywords that people write in word lists, in English and Chinese."""

from collections.abc import Mapping
from typing import TypeVar

from lexicon.files.headers import plain_name

T = TypeVar("T")


def _by_spelling(spellings: Mapping[T, str]) -> dict[str, T]:
    return {plain_name(name): value for value, names in spellings.items() for name in names.split()}


_HEADERS = {
    "text": "word words keyword keywords sensitive_word sensitive_words bad_word banned_word term "
    "phrase entry 敏感词 敏感詞 敏感词汇 敏感詞彙 敏感字 敏感词内容 敏感词名称 违禁词 違禁詞 "
    "违规词 屏蔽词 屏蔽詞 禁用词 过滤词 关键词 關鍵詞 关键字 關鍵字 词语 詞語 词条 詞條 词汇 "
    "詞彙 词 詞 文本 内容 內容 content",
    "list": "word_list list_name 词库 詞庫 词表 詞表",
    "category": "categories 分类 分類 类别 類別 敏感词分类 敏感词类别 敏感词类型 类型 類型 type",
    "rank": "level severity risk risk_level grade 等级 等級 级别 級別 风险等级 風險等級 敏感等级 "
    "敏感级别 严重程度",
    "kind": "种类 種類 名单类型 黑白名单",
    "match": "match_type match_mode matching 匹配 匹配方式 匹配模式",
    "homophones": "homophone 谐音 諧音 同音 同音字 谐音匹配",
    "initials": "pinyin_initials 拼音首字母 首字母",
    "distance": "距离 距離 间距",
    "description": "desc note notes remark remarks meaning 描述 说明 說明 备注 備註 含义",
    "expires_at": "expires expiry expire expire_at expires_on expiration expiry_date expire_date "
    "expiration_date expiry_time expire_time expiration_time valid_until 过期时间 過期時間 "
    "过期日期 過期日期 到期时间 到期時間 到期日期 到期日 失效时间 失效時間 失效日期 有效期至 "
    "有效期 截止日期 截止时间",
    "enabled": "enable active is_active is_enabled 启用 啟用 已启用 是否启用 是否啟用 "
    "状态 狀態 status",
    "replacement": "replace replace_with replaced_by replacement_text replacement_word substitute "
    "替换 替換 替换词 替換詞 替换为 替換為 替换成 替換成 替换文本 替換文字 替换文字 替换内容 "
    "替代词 替代詞",
}
WORD_COLUMNS = {field: names.split() for field, names in _HEADERS.items()}
# What a file can say of a word, in the order of an export's columns.
FILE_FIELDS = tuple(field for field in _HEADERS if field != "list")

RANKS = _by_spelling(
    {
        "low": "low l 1 低 低级 低級 低危 低风险 低風險 轻微 輕微",
        "medium": "medium m mid med middle moderate 2 中 中级 中級 中等 中危 中风险 中風險 一般",
        "high": "high h severe 3 高 高级 高級 高危 高风险 高風險 严重 嚴重",
    }
)
KINDS = _by_spelling(
    {
        "block": "block deny blocklist blacklist sensitive_word "
        "敏感词 敏感詞 黑名单 黑名單 屏蔽 拦截",
        "allow": "allow allowed allowlist whitelist allow_phrase 白名单 白名單 允许 "
        "允許 放行 放行短语 白名单短语 豁免",
    }
)
MATCHES = _by_spelling(
    {
        "auto": "auto automatic 自动 自動",
        "word": "word whole_word whole_chinese_word 整词 整詞 整词匹配 中文整词",
        "anywhere": "anywhere substring contains 任意位置 包含",
        "exact": "exact 精确 精確 精确匹配",
        "wildcard": "wildcard wildcards glob 通配 通配符 萬用字元",
        "combo": "combo combination 组合 組合 组合词",
        "regex": "regex regexp regular_expression 正则 正則 正则表达式",
    }
)
SWITCHES = _by_spelling(
    {
        True: "true t yes y on 1 enabled active ✓ √ 是 启用 啟用 已启用 开 開 开启 有效",
        False: "false f no n off 0 disabled inactive ✗ × 否 停用 禁用 已停用 关 關 关闭 无效",
    }
)
CATEGORIES = _by_spelling(
    {
        "political": "politics 政治 涉政 政治敏感 暴恐",
        "violence": "violent threat threats 暴力 暴力威胁 暴力威脅 威胁 威脅",
        "porn": "pornography 色情 涉黄 涉黃 淫秽",
        "prohibited": "违禁 違禁 违禁品 违法 赌博 賭博 涉赌 毒品 涉毒",
        "abuse": "abusive profanity insult 辱骂 辱罵 谩骂 謾罵 脏话",
        "spam": "垃圾 垃圾信息 灌水 刷屏",
        "ads": "ad advert adverts advertising 广告 廣告",
        "emoji": "表情 表情符号 表情符號",
        "custom": "other 自定义 自定義 自訂 其他 其它",
    }
)
NOTHING = frozenset(
    map(plain_name, ["-", "--", "—", "/", "n/a", "null", "nan", "nat", "none", "无", "無"])
)
NEVER = frozenset(
    map(
        plain_name,
        [
            "never",
            "permanent",
            "forever",
            "no expiry",
            "不过期",
            "不限",
            "永久生效",
            "长期有效",
            "永不過期",
            "長期",
            "永久",
            "永久有效",
            "永不过期",
            "长期",
        ],
    )
)
AUTOMATIC = frozenset(map(plain_name, ["auto", "automatic", "default", "自动", "自動", "默认"]))

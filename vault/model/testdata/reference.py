"""Print reference.jsonl: what sentence-transformers makes of some hard texts.

Run it where sentence-transformers is installed:

    python reference.py > reference.jsonl
"""

import importlib
import json

TEXTS = [
    "",
    "dietary restrictions",
    "User is allergic to penicillin.",
    "Monthly rent is 1,400 euros (€1.400,00), due on the 1st!",
    "Zoë's crème brûlée in São Paulo; İstanbul, Straße, Łódź, Việt Nam",
    "cafe\u0301 ﬁnance Ｆｕｌｌ ① ½ ™",
    "毎朝コーヒーを飲みます。がぎぐ",
    "我住在北京，喜欢喝茶。",
    "저는 서울에 살고 있습니다",
    "ฉันชอบกินข้าวผัด",
    "Пользователь живёт в Москве. ΟΔΥΣΣΕΥΣ",
    "أحب القهوة في الصباح. אני גר בחיפה. मुझे चाय पसंद है",
    "Loves pizza 🍕🍕 and her family👨‍👩‍👧 ❤️",
    "snake_case C++ ada@example.com https://example.com/a?b=c#d `x` ~^|$",
    "tabs\tand\r\nlines\x00 zero\u200bwidth\u00a0nbsp\x0bvt\x85nel\u2028ls \ufffd \ue000 \x1b[31m",
    "“quotes” — dashes… «guillemets» ¿qué?",
    "pneumonoultramicroscopicsilicovolcanoconiosis " + "x" * 101 + " " + "y" * 100,
    " ".join(
        f"On day {day} we walked along the coast and talked about work."
        for day in range(40)
    ),
]


def main() -> None:
    # Imported by name, so that checking this file's types does not need PyTorch.
    library = importlib.import_module("sentence_transformers")
    model = library.SentenceTransformer("sentence-transformers/all-MiniLM-L6-v2")
    for text in TEXTS:
        ids = model.tokenizer(text, truncation=True, max_length=model.max_seq_length)[
            "input_ids"
        ]
        vector = [round(float(value), 5) for value in model.encode(text)]
        print(
            json.dumps(
                {"text": text, "ids": ids, "vector": vector}, separators=(",", ":")
            )
        )


if __name__ == "__main__":
    main()

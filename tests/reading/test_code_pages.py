import pytest

from domes_core.reading.encoding import decode

NAMES = {
    "gbk": [
        "北京大学",
        "人民医院",
        "供热站",
        "1号楼",
        "朝阳小区",
        "锅炉房",
        "第一中学",
        "东方广场",
        "负荷",
        "换热站",
        "公安局",
        "电厂",
        "酒店",
    ],
    "cp949": ["서울역", "강남 아파트", "시청", "열병합 발전소", "한국 지역난방", "초등학교"],
    "cp932": ["東京駅", "市役所", "中央病院", "熱供給センター", "第一小学校"],
    "cp1251": ["Школа", "Котельная", "улица Ленина", "БОЛЬНИЦА", "Детский сад", "Лікарня"],
    "cp1253": ["Σχολείο", "Δημαρχείο", "Νοσοκομείο Αθηνών", "οδός Ερμού"],
    "cp1252": ["Bäckerei", "Größe", "Città", "São João", "Ærø"],
}


@pytest.mark.parametrize("page", NAMES)
def test_one_name_or_several_are_enough(page):
    for name in [*NAMES[page], "\n".join(NAMES[page])]:
        text = f"id,name,x\n1,{name},2\n"
        decoded, notes = decode(text.encode(page), "a.csv")
        assert decoded == text
        assert "is not UTF-8" in notes[0]


def test_the_first_name_may_come_late():
    text = "1,2\n" * 50_000 + "人民医院"
    assert decode(text.encode("gbk"), "a.csv")[0] == text

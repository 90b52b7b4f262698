"""The words that statistical offices use in headers and labels, without case or accents."""

# ruff: noqa: RUF001
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Without case, accents, width variants or repeated spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(unicodedata.normalize("NFC", bare).split())


def _words(text: str) -> frozenset[str]:
    """Separated by spaces; an underscore joins the words of a phrase."""
    return frozenset(plain(word).replace("_", " ") for word in text.split())


TOTALS = _words("""
    total totals totale totales totaal totalt totaux subtotal sub_total grand_total sum summe
    insgesamt gesamt zusammen ensemble all all_ages all_persons all_people persons people both
    both_sexes all_sexes btsx all_regions all_areas all_years beide_geschlechter alle
    tous_ages deux_sexes ambos_sexos ambos_os_sexos todas_las_edades i_alt yhteensä ogółem razem
    celkem spolu összesen skupaj ukupno kokku toplam всего итого оба_пола 계 합계 총계 소계 전체
    総数 合計 計 男女計 总计 合计
""")
# A label that begins or ends with one of these is a total of some kind.
TOTAL_MARKS = _words("total totals totale totaal totalt subtotal insgesamt zusammen ensemble")
# But for these: total fertility is a measure of its own.
NOT_SUMS = _words("fertility fécondité fecundidad tfr rate rates ratio dependency index")

MALE = _words("""
    male males man men boy boys masculine männlich maennlich mann männer maenner homme hommes
    männliche masculin hombre hombres varón varones masculino homem homens maschio maschi uomini
    mannen män mænd menn miehet mężczyźni muži férfi erkek мужчины мужской 남 남자 남성 男 男性
""")
FEMALE = _words("""
    female females woman women girl girls feminine weiblich frau frauen femme femmes féminin mujer
    weibliche mujeres femenino feminino mulher mulheres femmina femmine donne vrouw vrouwen
    kvinnor kvinder kvinner naiset kobiety ženy nő kadın женщины женский 여 여자 여성 女 女性
""")

# These may stand beside a sex and leave it one: "number of men", but not "male births".
HEAD_COUNTS = TOTAL_MARKS | _words("""
    number of pop population persons nombre de d anzahl bevölkerung personen número población
    popolazione aantal antal
""")

AGE_UNITS = _words("""
    age ages aged y yr yrs year years old jahr jahre jahren j jährige jährigen jaehrige alter an
    ans año años ano anos anno anni jaar år v lat lata rok let év yaş лет год года 세 歳 岁
""")
AGE_BELOW = _words("""
    under less below lt younger unter moins menos menor menores meno jonger alle poniżej до моложе
    미만 未満
""")
AGE_ABOVE = _words("""
    over more older above plus up ge mehr älter darüber más mais più oltre ouder meer äldre
    derover eldre więcej старше более 이상 以上
""")
AGE_JOINS = _words(
    "to t through and or than of group bis und oder als von de d à a et ou o e ed di da tot en dan "
    "och og eller i и un one"
)

MONTHS = _words("""
    jan january januar janvier enero feb february mar march apr april may mai jun june juni juin
    jul july juli juillet julio aug august sep sept september oct okt october nov november dec dez
    december dezember décembre diciembre
""")
YEAR_WORDS = MONTHS | _words("""
    y yr x fy year mid end jahr stand am année an año anno at as of on the st th er au de p r e
    census 년 年
""")

# What a header may be called, by the kind of dimension that it heads.
NAMES = {
    "origin": _words("""
        origin origins orig from previous former herkunft herkunftsort herkunftsland von origine
        origen origem provenance year_ago years_ago sending move_out 전출지 전출지별
    """),
    "destination": _words("""
        destination destinations dest to current ziel zielort zielland nach destino destinazione
        receiving move_in 전입지 전입지별
    """),
    "birthplace": _words("birthplace of_birth geburtsort geburtsland"),
    "residence": _words("residence wohnort residencia"),
    "age": _words("""
        age ages agegroup agegrp ageband alter altersjahre altersgruppe altersgruppen altersklasse
        edad idade età leeftijd ålder alder ikä wiek věk возраст 연령 연령별 年齢 年龄
    """),
    "sex": _words("""
        sex sexes gender geschlecht sexe sexo sesso geslacht kön køn kjønn sukupuoli płeć pohlaví
        пол 성별 性別 男女
    """),
    "year": _words("""
        year years yr time date period jahr jahre zeit datum stichtag année période año ano periodo
        anno jaar perioden år tid vuosi rok год 연도 시점 年 年次
    """),
    "region": _words("""
        region regions geo geography area state province district county municipality country
        canton kanton land bundesland kreis gemeinde département provincia regione regio kommun
        location place code
    """),
}

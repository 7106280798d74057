//! Month names, and yes and no, in the languages of Europe.
//!
//! The names, and the words for yes and no, are those of the Unicode CLDR, version 41, for Bulgarian,
//! Croatian, Czech, Danish, Dutch, Finnish, French, German, Greek, Hungarian, Italian, Norwegian,
//! Polish, Portuguese, Romanian, Russian, Slovak, Slovene, Spanish, Swedish, Turkish and Ukrainian.

/// Each month's full and short names, but for those that start its English one. `mrz` is Excel's.
/// A name that is another month in another language stands under both.
const MONTHS: [&str; 12] = [
    "ene enero gen gennaio ian ianuarie janeiro januari január januára janv janvier jän jänner \
     led leden ledna oca ocak sij siječanj siječnja sty styczeń stycznia tammi tammik tammikuu \
     tammikuuta ιαν ιανουάριος ιανουαρίου січ січень січня янв январь января яну януари",
    "febbraio febrero februari februarie február februára fev fevereiro févr février helmi \
     helmik helmikuu helmikuuta lut lutego luty velj veljača veljače úno únor února şub şubat \
     φεβ φεβρουάριος φεβρουαρίου лют лютий лютого фев февр февраль февраля февруари",
    "bře březen března maalis maalisk maaliskuu maaliskuuta maart marca marec mars mart martie \
     marts marzec marzo março mrt mrz márc március mär märz ožu ožujak ožujka μάρ μάρτιος μαρ \
     μαρτίου бер березень березня мар март марта",
    "abr abril aprile aprilie apríl apríla avr avril dub duben dubna huhti huhtik huhtikuu \
     huhtikuuta kwi kwiecień kwietnia nis nisan tra travanj travnja ápr április απρ απρίλιος \
     απριλίου апр апрель апреля април кві квіт квітень квітня",
    "kvě květen května mag maggio mai maio maj maja mayo mayıs mei máj mája május svi svibanj \
     svibnja touko toukok toukokuu toukokuuta μάι μάιος μαΐ μαΐου май мая тра трав травень \
     травня",
    "cze czerwca czerwiec giu giugno haz haziran iun iunie juin junho juni junij junio jún \
     júna június kesä kesäk kesäkuu kesäkuuta lip lipanj lipnja červen června čvn ιουν ιουνίου \
     ιούν ιούνιος июн июнь июня чер черв червень червня юни",
    "heinä heinäk heinäkuu heinäkuuta iul iulie juil juill juillet julho juli julij julio júl \
     júla július lip lipca lipiec lug luglio srp srpanj srpnja tem temmuz července červenec \
     čvc ιουλ ιουλίου ιούλ ιούλιος июл июль июля лип липень липня юли",
    "ago agosto août augusta augusti augustus augusztus avg avgust ağu ağustos elo elok elokuu \
     elokuuta kol kolovoz kolovoza sie sierpień sierpnia srp srpen srpna αυγ αυγούστου αύγ \
     αύγουστος авг август августа сер серп серпень серпня",
    "eyl eylül ruj rujan rujna septembra septembre septembrie septiembre set setembro \
     settembre syys syysk syyskuu syyskuuta szept szeptember wrz wrzesień września zář září \
     σεπ σεπτέμβριος σεπτεμβρίου вер вересень вересня сент сентябрь сентября сеп септември",
    "eki ekim lis listopad listopada loka lokak lokakuu lokakuuta octobre octombrie octubre \
     okt oktober október októbra ott ottobre out outubro paź październik października říj \
     říjen října οκτ οκτωβρίου οκτώβριος жов жовт жовтень жовтня окт октомври октябрь октября",
    "kas kasım lis listopad listopada listopadu marras marrask marraskuu marraskuuta noiembrie \
     novembra novembre novembro noviembre stu studeni studenoga νοέ νοέμβριος νοε νοεμβρίου \
     лис лист листопад листопада ное ноември нояб ноябрь ноября",
    "ara aralık decembra decembrie des desember dez dezember dezembro dic dicembre diciembre \
     déc décembre gru grudnia grudzień joulu jouluk joulukuu joulukuuta pro prosinac prosinca \
     prosince prosinec δεκ δεκέμβριος δεκεμβρίου гру груд грудень грудня дек декабрь декабря \
     декември",
];

/// The words for true and for false. The first line of each is how spreadsheets
/// translate `TRUE` and `FALSE` when they save CSV.
const TRUTH: [&str; 2] = [
    "wahr vrai verdadero verdadeiro vero waar sant \
     ja j oui sí sì si sim kyllä tak ano áno igen da evet ναι да так",
    "falsch faux falso onwaar falskt \
     nein non não nao nee nej nei ei nie ne nem nu hayir hayır όχι нет не ні",
];

/// No word in the lists has more bytes.
const LONGEST: usize = 32;

/// The places of the lists that have `word`, in any case.
fn lists_with(word: &str, lists: &'static [&str]) -> impl Iterator<Item = usize> + use<> {
    let word = (word.len() <= LONGEST).then(|| word.to_lowercase());
    (0..lists.len()).filter(move |at| lists[*at].split(' ').any(|it| Some(it) == word.as_deref()))
}

/// The months, from 1, that `word` names in any language but English.
pub(super) fn months(word: &str) -> impl Iterator<Item = u32> + use<> {
    lists_with(word, &MONTHS).map(|at| at as u32 + 1)
}

pub(super) fn truth(word: &str) -> Option<bool> {
    // Most files have English words, which need no search.
    let is = |known: &&str| known.eq_ignore_ascii_case(word);
    let usual = ["1", "0", "true", "false", "yes", "no", "on", "off", "y", "n", "t", "f"]
        .iter()
        .position(is);
    usual.or_else(|| lists_with(word, &TRUTH).next()).map(|at| at % 2 == 0)
}

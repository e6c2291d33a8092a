"""Cuts the bundled fonts by script, so that a page loads only the letters it shows. Run it when a font changes.

The cuts are renamed, since the fonts' licence reserves their own names for unmodified files.
"""

from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

STATIC = Path(__file__).resolve().parent.parent / "static"
FONTS = {
    "SourceSans3-Regular": ("Jauge Sans", 400),
    "SourceSans3-Semibold": ("Jauge Sans", 600),
    "SourceSerif4Subhead-Semibold": ("Jauge Serif", 600),
}
# Where ranges overlap, a browser tries the last first.
SCRIPTS = {
    "greek": "U+370-3FF,U+1F00-1FFF",
    "cyrillic": "U+400-52F,U+2116",
    "latin-more": "U+100-36F,U+1E00-1EFF,U+2000-2BFF",
    "latin": "U+20-FF,U+152-153,U+178,U+394,U+2009,U+2013-2026,U+202F,U+2032-2033,U+20AC,U+2190-2193,U+2212,U+221A,"
    "U+2264-2265,U+2713",
}


def cut(source: Path, target: Path, family: str, letters: str) -> None:
    font = TTFont(source, recalcTimestamp=False)
    features = ["kern", "liga", "tnum", "lnum", "ccmp", "mark", "locl"]
    cutter = subset.Subsetter(subset.Options(layout_features=features, hinting=False, name_IDs=[0, 1, 2, 4, 6, 13, 14]))
    cutter.populate(unicodes=subset.parse_unicodes(letters))
    cutter.subset(font)
    for record in font["name"].names:
        if record.nameID in (1, 4, 6):
            record.string = family.replace(" ", "") if record.nameID == 6 else family
    font.save(target)


if __name__ == "__main__":
    rules = ["/* Written by locale/web_fonts.py. */"]
    for file, (family, weight) in FONTS.items():
        for script, letters in SCRIPTS.items():
            name = f"{family.lower().replace(' ', '-')}-{weight}-{script}.woff2"
            cut(STATIC / f"vendor/fonts/{file}.woff2", STATIC / f"vendor/fonts/{name}", family, letters)
            rules.append(
                f'@font-face {{\n  font-family: "{family}"; font-weight: {weight}; font-display: swap;\n'
                f'  src: url("../vendor/fonts/{name}");\n  unicode-range: {letters};\n}}'
            )
    (STATIC / "css/web-fonts.css").write_text("\n".join(rules) + "\n")

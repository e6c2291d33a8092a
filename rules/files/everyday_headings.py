"""Headings that can mean one thing only, in our three languages. Any other is asked about.

"Longueur" and "LOA" are left out on purpose, since they may take in a bowsprit, and so are "Année" and "Poids".
Case, accents, punctuation and little words such as "de" make no difference.
"""

import re
import unicodedata
from itertools import product

_LITTLE_WORDS = frozenset({"de", "du", "des", "d", "la", "le", "l", "les", "of", "the", "s", "del", "el", "los", "las"})
_NUMBER = "n, no, nr, num, numero, number"
_YEAR = "annee, annees, an, date, year, yr, ano, fecha"
_NAME = "nom, name, nombre"
_OWNER = "proprietaire, proprietaires, proprio, armateur, owner, owners, armador, armadores, propietario, propietarios"
_EMAIL = "courriel, courriels, mail, mails, mel, email, emails, correo, correo electronico, adresse mail, email address"
_TELEPHONE = "tel, telephone, portable, phone, mobile, telefono, tfno, movil"
_ADDRESS = "adresse, adresse postale, rue, address, postal address, street, direccion, domicilio, calle"
_POSTCODE = "cp, code postal, postcode, postal code, zip, zip code, codigo postal"
_TOWN = "ville, commune, localite, town, city, ciudad, poblacion, localidad, municipio"
_HULL = "coque, hull, casco"
_DRAUGHT = "te, tirant eau, draught, draft, calado"


def words_of(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", heading[:200].replace("º", " ").replace("#", " n ")).casefold()
    return " ".join(re.sub(r"[\W_]+", " ", "".join(c for c in letters if not unicodedata.combining(c))).split())


def telling_words(heading: str) -> list[str]:
    return [word for word in words_of(heading).split() if word not in _LITTLE_WORDS]


def gist(heading: str) -> str:
    return "".join(telling_words(heading))


def paired(ones: str, others: str) -> str:
    """Each of one list with each of the other, in both orders."""
    pairs = product(ones.split(", "), others.split(", "))
    return ", ".join(f"{a} {b}, {b} {a}" for a, b in pairs)


def _owners(words: str) -> tuple[str, str]:
    return words, paired(words, _OWNER)


_BOAT = "bateau, voilier, navire, boat, yacht, vessel, barco, velero, embarcacion"
_CERTIFICATE = "certificat, certif, certificate, cert, certificado"
_HEADINGS: dict[str, tuple[str, ...]] = {
    "name": (_BOAT, paired(_BOAT, _NAME)),
    "sail_number": (paired(_NUMBER, "voile, sail, vela"),),
    "designer": (paired(_NAME, "architecte, designer, disenador"), "architecte naval, naval architect, arquitecto"),
    "builder": (paired(_NAME, "chantier, builder, astillero"), "constructeur, chantier naval, yard, constructor"),
    "series": ("serie, series, modele, model, modelo",),
    "certificate": (paired(_NUMBER, f"{_CERTIFICATE}, jch, jauge"), paired("ancien, old, antiguo", _NUMBER)),
    "attested_year": (
        paired("derniere, last, latest, ultima", "declaration, attestation, declared, declaracion"),
        paired(_YEAR, "declaration, derniere declaration, attestation, declared, declaracion"),
    ),
    "design_year": (paired(_YEAR, "plan, plans, dessin, conception, design, designed, diseno, plano"), "designed"),
    "build_year": (paired(_YEAR, "construction, constr, build, built, construccion"), "built, construit en"),
    "rebuild_year": (paired(_YEAR, "reconstruction, rebuild, rebuilt, reconstruccion"),),
    "performance_class": ("classe, class, clase", paired("classe, class, clase", "perf, performance, jch")),
    "hull_type": ("carene, carena", paired("type, tipo, forme", f"carene, carena, {_HULL}")),
    "hull_material": ("materiau, materiaux, material", paired("materiau, materiaux, material", _HULL)),
    "lh": (paired("longueur, long, length, eslora", _HULL), "lc"),
    "lwl": (
        "flottaison, waterline, flotacion, lflot",
        paired("longueur, long, length, eslora", "flottaison, flotacion"),
    ),
    "bh": ("bau, largeur, beam, manga, maitre bau", paired("bau, largeur, beam, manga", "max, maxi, maximum")),
    "te": (_DRAUGHT, "t e"),
    "te_up": (paired(_DRAUGHT, "derive haute, dh, board up, orza subida"),),
    "te_down": (paired(_DRAUGHT, "derive basse, db, board down, orza bajada"),),
    "rig": (paired("type, tipo", "greement, rig, aparejo"),),
    "propeller": (paired("type, tipo", "helice, propeller"),),
    "sail_material": (
        "tissu, cloth, sailcloth, tejido",
        paired("tissu, materiau, cloth, material, tejido", "voile, voiles, sail, sails, vela, velas"),
    ),
    "winches": ("winch, winchs, winches, avec winch, avec winchs, with winches, con winches",),
    "exotic_spars": ("espars exotiques, exotic spars, perchas exoticas",),
    "ftc": ("tcf",),
    "owner_name": (_OWNER, paired(f"{_NAME}, nom et prenom, surname", _OWNER)),
    "co_owner_name": ("coproprietaire, co owner, copropietario, second owner, second proprietaire",),
    "owner_email": _owners(_EMAIL),
    "owner_telephone": _owners(_TELEPHONE),
    "owner_address": _owners(_ADDRESS),
    "owner_language": _owners("langue, language, idioma"),
    "owner_first_name": _owners("prenom, first name"),
    "owner_postcode": _owners(_POSTCODE),
    "owner_town": _owners(_TOWN),
    "owner_country": _owners("pays, country, pais"),
    "remarks": (
        "remarque, remarques, observation, observations, commentaire, commentaires, note, notes, remark, remarks, "
        "comment, comments, observaciones, comentario, comentarios, nota, notas",
    ),
    "sail_area": (paired("surface, area, superficie", "voilure, voile, voiles, sail, velica, velas, totale"),),
}
KEY_OF = {gist(heading): key for key, lists in _HEADINGS.items() for words in lists for heading in words.split(", ")}
"""A heading's gist → its column."""
NEGATIONS = frozenset({"sans", "pas", "no", "non", "without", "sin"})
NUMBER_WORDS = frozenset(_NUMBER.split(", "))

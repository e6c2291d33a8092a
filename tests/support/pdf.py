import subprocess


def poppler(tool, content, tmp_path, *after, before=()):
    path = tmp_path / "read.pdf"
    path.write_bytes(content)
    return subprocess.run([tool, *before, path, *after], capture_output=True, text=True).stdout


def text_of(content, tmp_path):
    return " ".join(poppler("pdftotext", content, tmp_path, "-").split())


def pages_of(content, tmp_path):
    return poppler("pdftotext", content, tmp_path, "-").count("\f")


def is_wholly_signed(content, tmp_path):
    # pdfsig exits 0 on a bad signature too, so its text is what counts.
    report = poppler("pdfsig", content, tmp_path)
    return "Signature is Valid" in report and "- Total document signed" in report and "CAdES" in report

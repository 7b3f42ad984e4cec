"""The test bench: a Debian chroot with GIMP, Krita and Xvfb.

    sudo python3 tests/hosts/bench.py

builds it (a few minutes, 1.6 GB), or leaves it alone if it is there. LACUNA_BENCH names its folder.
LACUNA_DEBIAN picks the editors: those of "stable", which is the default, "unstable" or "experimental".
"""

import os
import re
import shutil
import ssl
import subprocess
import sys
from pathlib import Path

DEBIAN = os.environ.get("LACUNA_DEBIAN", "stable")
SUITE, EDITORS = {
    "stable": ("trixie", "gimp gir1.2-gimp-3.0 python3-gi krita python3-pyqt5 python3-pyqt6"),
    "unstable": ("sid", "gimp gir1.2-gimp-3.0 python3-gi krita python3-pyqt5"),
    "experimental": ("sid", "krita/experimental krita-data/experimental python3-pyqt6 qt6-qpa-plugins qt6-svg-plugins"),
}[DEBIAN]
ROOT = Path(os.environ.get("LACUNA_BENCH", "/var/tmp/lacuna-bench") + f"-{DEBIAN}" * (DEBIAN != "stable"))
PACKAGES = (
    f"{EDITORS} python3-venv xvfb xauth xdotool openbox "
    "imagemagick fonts-dejavu-core fonts-vlgothic krita-l10n qttranslations5-l10n librsvg2-common dbus-x11 "
    "ca-certificates locales procps"
)
STAMP = ROOT / "etc/lacuna-bench"
CERTIFICATES = "/etc/outer-certificates.crt"


def missing():
    """Why the bench cannot be used, or None if it can."""
    if sys.platform != "linux" or os.geteuid() != 0:
        return "the real editors run in a chroot, which needs root on Linux: sudo python3 tests/hosts/bench.py"
    if not STAMP.is_file() or STAMP.read_text() != PACKAGES:
        return "there is no bench with the real editors: build it with python3 tests/hosts/bench.py"
    return None


def version(package):
    """Such as "3.0.4", or "" if the bench lacks it."""
    status = ROOT / "var/lib/dpkg/status"
    found = status.exists() and re.search(
        rf"^Package: {package}\n(?:.+\n)*?Version: (?:\d+:)?([\d.]+)", status.read_text("utf-8"), re.M
    )
    return found[1] if found else ""


def inside(*command, user="root", home="/root", **variables):
    """The command line that runs `command` in the bench. Whatever it starts ends with it."""
    environment = {
        "HOME": home,
        "LANG": "en_US.UTF-8",
        "PATH": "/usr/sbin:/usr/bin",
        "PIP_CERT": CERTIFICATES,
        "SSL_CERT_FILE": CERTIFICATES,
        **variables,
    }
    return [
        *("unshare", "--pid", "--fork", "--kill-child", f"--mount-proc={ROOT}/proc"),
        *("chroot", f"--userspec={user}:{user}", str(ROOT)),
        *("env", "-i", f"--chdir={home}", *(f"{name}={value}" for name, value in environment.items())),
        *("sh", "-c", '"$@"; exit', "init"),  # process 1 must reap orphans, and Xvfb will not signal it
        *map(str, command),
    ]


def share_network():
    """Let the bench resolve names and trust certificates as this system does."""
    for name in ("etc/hosts", "etc/resolv.conf"):
        shutil.copyfile(Path("/", name), ROOT / name)
    bundle = ssl.get_default_verify_paths().cafile or "/etc/ssl/certs/ca-certificates.crt"
    shutil.copyfile(bundle, f"{ROOT}{CERTIFICATES}")


def _mirror():
    """This system's Debian mirror, as a list of one; with none, debootstrap takes its own."""
    if not shutil.which("apt-get"):
        return []
    listed = subprocess.check_output(["apt-get", "indextargets", "--format", "$(REPO_URI)"], text=True).split()
    return [address for address in listed if address.rstrip("/").endswith("/debian")][:1]


def _bootstrap():
    if not shutil.which("debootstrap"):
        if not shutil.which("apt-get"):
            sys.exit("Install debootstrap, then run this again.")
        subprocess.run(["apt-get", "update"], check=True)
        subprocess.run(["apt-get", "install", "--yes", "debootstrap"], check=True)
    subprocess.run(["debootstrap", "--variant=minbase", SUITE, str(ROOT), *_mirror()], check=True)
    sources = ROOT / "etc/apt/sources.list"
    if DEBIAN == "experimental":
        sources.write_text(sources.read_text() + sources.read_text().replace(SUITE, DEBIAN))
    if shutil.which("apt-config"):  # the mirror is this system's, and so are the rules for its dates
        dates = subprocess.check_output(["apt-config", "dump", "Acquire::Check-Valid-Until", "Acquire::Check-Date"])
        (ROOT / "etc/apt/apt.conf.d/outer-dates").write_bytes(dates)
    no_services = ROOT / "usr/sbin/policy-rc.d"
    no_services.write_text("#!/bin/sh\nexit 101\n")
    no_services.chmod(0o755)


def build():
    if sys.platform != "linux" or os.geteuid() != 0:
        sys.exit(missing())
    if not (ROOT / "usr/sbin/policy-rc.d").exists():
        _bootstrap()
    share_network()
    if missing():
        script = (
            f"apt-get update && apt-get install --yes --no-install-recommends {PACKAGES} && apt-get clean"
            " && (id artist || useradd --user-group artist) && chmod 1777 /dev/shm"
            " && localedef --inputfile=en_US --charmap=UTF-8 en_US.UTF-8"
            " && localedef -i de_DE -f UTF-8 de_DE.UTF-8 && localedef -i ja_JP -f UTF-8 ja_JP.UTF-8"
        )
        subprocess.run(inside("sh", "-c", script, DEBIAN_FRONTEND="noninteractive", LANG="C.UTF-8"), check=True)
        STAMP.write_text(PACKAGES)
    print(f"The bench is ready in {ROOT}")


if __name__ == "__main__":
    build()

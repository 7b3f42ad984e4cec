"""Kawai, Sato and Yokoya's claim: allowing for brightness and preferring near sources each lower the error."""

import numpy as np

import lacuna

from . import posing

_VARIANTS = {"neither": (False, False), "brightness": (True, False), "locality": (False, True), "both": (True, True)}


def main() -> None:
    loaded = [case.load() for case in posing.chosen(posing.parser(__doc__).parse_args())]
    print(f"{len(loaded)} cases\nAdditions     RMSE  against neither")
    errors = {}
    for name, (brightness, locality) in _VARIANTS.items():
        method = lacuna.Energy(brightness=brightness, locality=locality, roughness=0)
        errors[name] = np.array([posing.rmse(lacuna.fill(image, hole, method), image, hole) for image, hole in loaded])
        print(f"  {name:11}{posing.paired(errors[name], errors['neither'])}")


if __name__ == "__main__":
    main()

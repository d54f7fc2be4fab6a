"""Each default sample with all its reports, in a process of its own, and then all five in one."""

from measuring import ROOT, process

TARGETS = {"qcvn70": 5, "qcvn55": 10, "qcvn25": 20, "qcvn47": 5, "tcn68_246": 5, "": 45}  # seconds


def main() -> None:
    process(["-m", "pytest", "-q", "-p", "no:cacheprovider", ROOT / "suites", "-k", "scope"])  # compiles the code
    for suite, target in TARGETS.items():
        cost = process(["-m", "pytest", "-q", "-p", "no:cacheprovider", ROOT / "suites" / suite])
        print(
            f"{suite or 'all five'}: {cost.cpu:.1f} s of CPU, {cost.wall:.1f} s in all, {cost.megabytes:.0f} MB; "
            f"{cost.cpu / target:.2f} of {target} s"
        )


if __name__ == "__main__":
    main()

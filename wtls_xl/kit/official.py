"""Where the official Python and Pyodide are published, and the SHA-256 of each file that a release takes."""

from .download import Download

#: For each Python that the kit can hold: the last embeddable package known here. The newest is the default.
_PYTHON_SHA256 = {
    "3.11.9": "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b",
    "3.12.10": "4acbed6dd1c744b0376e3b1cf57ce906f9dc9e95e68824584c8099a63025a3c3",
    "3.13.15": "d1f04d990aee1253d8569e8e5104e30fa9f5fa830899f14843448872d936a2cf",
    "3.14.7": "d297e5ff019966817ad8502465176139f2d3d840fa4ed84b13bed399a6ab1f15",
}
PYTHONS = {
    version.rpartition(".")[0]: Download(
        f"https://www.python.org/ftp/python/{version}/python-{version}-embed-amd64.zip", checksum
    )
    for version, checksum in _PYTHON_SHA256.items()
}
DEFAULT_PYTHON = list(PYTHONS)[-1]

# The address is that of "Downloading and deploying Pyodide" in its manual. The first five checksums are of the files in
# Pyodide's own npm package, which is published from the same build; the packages' are from that lock file.
_PYODIDE_SHA256 = {
    "pyodide-lock.json": "9c45b916001a750f4102fc287494f3eab215909c7535c626a20db80fd6333e2c",
    "pyodide.js": "b4cb23a53aba19c221659b9fb40a2f18281d685691dc06647fb0afd0681baf98",
    "pyodide.asm.js": "6b4c90de5b7172873f04f21884d0e9d2274e305fe32116558fe3e4fbe3618d51",
    "pyodide.asm.wasm": "a50dd1843f805a0b7c45b61037ee0d7b26dfe85efe0e18ef95a34ad24e401f5f",
    "python_stdlib.zip": "16611534726e5d8ac2bd8f926410b2dcb8d6f49aa24913463533b457a2115c16",
    "numpy-2.0.2-cp312-cp312-pyodide_2024_0_wasm32.whl": (
        "ebb61241d962b98b21597d7ce43b67668a6d5bab3acec4fbe958657320d7cd08"
    ),
    "scipy-1.14.1-cp312-cp312-pyodide_2024_0_wasm32.whl": (
        "997c50a61564a8ce6a56ea98a42e7f4427e5eb98475a73233e83df6a184f415c"
    ),
    "openblas-0.3.26.zip": "787ea9a8a5cd160204388d03324b3b7ce5c9aea14b5680cec987f837e76c5198",
    "pillow-10.2.0-cp312-cp312-pyodide_2024_0_wasm32.whl": (
        "43eab147a9355385a99eeac18fb577d4af2fe4bd0bbd23d3ba3ddb92e72c2815"
    ),
}
PYODIDE = [
    Download(f"https://cdn.jsdelivr.net/pyodide/v0.27.7/full/{name}", checksum)
    for name, checksum in _PYODIDE_SHA256.items()
]

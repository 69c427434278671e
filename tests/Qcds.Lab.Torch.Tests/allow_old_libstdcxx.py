"""Lets a build's copy of libLibTorchSharp.so load on a system whose libstdc++ predates GCC 13, such as Debian 12.

The library needs GLIBCXX_3.4.32 for a single marker symbol that it never calls. This marks that version and that symbol
as weak. It is for tests and benchmarks: it edits the copies under the folders given, never the package.

usage: allow_old_libstdcxx.py FOLDER...
"""

import struct
import sys
from pathlib import Path

VERSION = b"GLIBCXX_3.4.32"
SYMBOL = b"_ZSt21ios_base_library_initv"
SHT_DYNSYM, SHT_GNU_VERNEED = 11, 0x6FFFFFFE
STB_WEAK, VER_FLG_WEAK = 2, 2


def weaken(elf: bytearray) -> None:
    """Edits a 64-bit little-endian ELF image in place."""
    (table,) = struct.unpack_from("<Q", elf, 0x28)
    header_size, count = struct.unpack_from("<HH", elf, 0x3A)
    sections = [struct.unpack_from("<4xI16xQQII8xQ", elf, table + index * header_size) for index in range(count)]

    def name_at(strings: int, entry: int) -> bytes:
        start = sections[strings][1] + struct.unpack_from("<I", elf, entry)[0]
        return bytes(elf[start : elf.index(0, start)])

    for kind, offset, size, strings, libraries, entry_size in sections:
        if kind == SHT_DYNSYM:
            for symbol in range(offset, offset + size, entry_size):
                if name_at(strings, symbol) == SYMBOL:
                    elf[symbol + 4] = STB_WEAK << 4 | elf[symbol + 4] & 0xF
        elif kind == SHT_GNU_VERNEED:
            for _ in range(libraries):
                versions, first, next_library = struct.unpack_from("<2xH4xII", elf, offset)
                need = offset + first
                for _ in range(versions):
                    if name_at(strings, need + 8) == VERSION:
                        elf[need + 4] |= VER_FLG_WEAK
                    need += struct.unpack_from("<I", elf, need + 12)[0]
                offset += next_library


def main(folders: list[str]) -> None:
    copies = [path for folder in folders for path in Path(folder).rglob("libLibTorchSharp.so")]
    if not copies:
        sys.exit(f"No libLibTorchSharp.so under {folders}. Build with -p:Torch=cpu first.")
    for path in copies:
        elf = bytearray(path.read_bytes())
        weaken(elf)
        path.unlink()  # The copy may be a hard link into the package cache.
        path.write_bytes(elf)


if __name__ == "__main__":
    main(sys.argv[1:])

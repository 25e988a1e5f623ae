"""Reads and writes OMF records, and writes libraries as Microsoft's LIB and Intel's LIB86 do."""
import struct

PAGE, DICTIONARY_BLOCK, BUCKETS, INTEL_BLOCK = 16, 512, 37, 128


def record(kind, body):
    start = struct.pack("<BH", kind, len(body) + 1) + body
    return start + bytes([-sum(start) % 256])


def read_records(data):
    """The offset, type and contents of each record. The contents leave out the checksum."""
    offset = 0
    while offset < len(data):
        kind, length = struct.unpack_from("<BH", data, offset)
        yield offset, kind, data[offset + 3:offset + 2 + length]
        offset += 3 + length


def from_hex(text):
    """Records, each given as its type and contents in hex and ended by a semicolon."""
    return b"".join(record(raw[0], raw[1:]) for raw in map(bytes.fromhex, text.split(";")) if raw)


def counted(name):
    return bytes([len(name)]) + name.encode()


def padded(data, multiple):
    return data + bytes(-len(data) % multiple)


def microsoft_library(members, extended=False, page=PAGE):
    """`members` are pairs of an object and its public names. The dictionary is not hashed."""
    body, buckets, entries = bytes(page), b"", b""
    for data, names in members:
        for name in names:
            buckets += bytes([(BUCKETS + 1 + len(entries)) // 2])
            entries += padded(counted(name) + struct.pack("<H", len(body) // page), 2)
        body += padded(data, page)
    body = padded(body + record(0xF1, b""), DICTIONARY_BLOCK)
    header = padded(struct.pack("<BHIH", 0xF0, page - 3, len(body), 1), page)
    dictionary = padded(buckets.ljust(BUCKETS + 1, b"\0") + entries, DICTIONARY_BLOCK)
    return header + body[page:] + dictionary + (record(0xF2, b"\0\0") if extended else b"")


def intel_library(members):
    def position(offset):
        return struct.pack("<HH", *divmod(offset, INTEL_BLOCK))

    header_size = 10
    body, names, positions, dictionary = b"", b"", b"", b""
    for data, publics in members:
        names += data[3:4 + data[3]]
        positions += position(header_size + len(body))
        dictionary += b"".join(map(counted, publics)) + b"\0"
        body += data
    header = record(0xA4, struct.pack("<H", len(members)) + position(header_size + len(body)))
    return header + body + record(0xA6, names) + record(0xA8, positions) + record(0xAA, dictionary)

"""Enough of a Parquet reader to check every byte of a file. Thrift structs become dicts, by the
numbers that parquet.thrift gives their fields."""
import io
import json
import struct

import zstandard

NUMBERS = {"int64": "q", "uint64": "Q", "double": "d"}
TYPES = {(2, None): "int64", (2, 14): "uint64", (5, None): "double", (6, 0): "string",
         (6, None): "binary"}


def varint(stream):
    value = shift = 0
    while True:
        byte = stream.read(1)[0]
        value, shift = value | (byte & 127) << shift, shift + 7
        if byte < 128:
            return value


def thrift(stream, kind=12):
    if kind in (1, 2):
        return kind == 1
    if kind == 3:
        return stream.read(1)[0]
    if kind in (5, 6):
        folded = varint(stream)
        return folded >> 1 ^ -(folded & 1)
    if kind == 8:
        return stream.read(varint(stream))
    if kind == 9:
        count, kind = divmod(stream.read(1)[0], 16)
        return [thrift(stream, kind) for _ in range(varint(stream) if count == 15 else count)]
    assert kind == 12
    fields, number = {}, 0
    while head := stream.read(1)[0]:
        number += head >> 4
        fields[number] = thrift(stream, head & 15)
    return fields


def page_cells(page, kind):
    stream = io.BytesIO(page)
    end = 4 + int.from_bytes(stream.read(4), "little")
    present = []
    while stream.tell() < end:
        run, is_bit_packed = divmod(varint(stream), 2)
        assert not is_bit_packed
        present += [stream.read(1)[0]] * run
    count = sum(present)
    if kind in NUMBERS:
        values = struct.unpack(f"<{count}{NUMBERS[kind]}", stream.read(8 * count))
    else:
        values = [stream.read(int.from_bytes(stream.read(4), "little")) for _ in range(count)]
    assert stream.tell() == len(page)
    values = map(bytes.decode, values) if kind == "string" else iter(values)
    return [next(values) if is_there else None for is_there in present]


def chunk_cells(stream, chunk, kind):
    """Also checks the chunk's place, sizes and statistics."""
    assert (chunk[4], chunk[9]) == (6, stream.tell())
    cells, raw_size = [], 0
    while len(cells) < chunk[5]:
        start = stream.tell()
        header = thrift(stream)
        raw_size += stream.tell() - start + header[2]
        page = zstandard.decompress(stream.read(header[3]))
        more = page_cells(page, kind)
        assert (header[1], header[2], header[5]) == (
            0, len(page), {1: len(more), 2: 0, 3: 3, 4: 3})
        cells += more
    assert (chunk[5], chunk[6], chunk[7]) == (len(cells), raw_size, stream.tell() - chunk[9])
    values = [cell for cell in cells if cell is not None]
    assert chunk[12][3] == len(cells) - len(values)
    bounds = [struct.unpack("<" + NUMBERS[kind], chunk[12][n])[0] for n in (6, 5) if n in chunk[12]]
    assert bounds == ([min(values), max(values)] if values and kind in NUMBERS else [])
    return cells


class ParquetFile:
    def __init__(self, data):
        assert data[:4] == data[-4:] == b"PAR1"
        start = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
        footer = thrift(io.BytesIO(data[start:-8]))
        self.types = {leaf[4].decode(): TYPES[leaf[1], leaf.get(6)]
                      for leaf in footer[2] if 1 in leaf}
        self.geo = {pair[1]: json.loads(pair[2].decode()) for pair in footer.get(5, [])}.get(b"geo")
        self.group_rows = [group[3] for group in footer[4]]
        self.columns = {name: [] for name in self.types}
        stream = io.BytesIO(data)
        stream.seek(4)
        for group in footer[4]:
            for (name, kind), chunk in zip(self.types.items(), group[1], strict=True):
                assert (chunk[3][3][-1].decode(), chunk[3][5]) == (name, group[3])
                self.columns[name] += chunk_cells(stream, chunk[3], kind)
        assert (stream.tell(), footer[3]) == (start, sum(self.group_rows))
        assert footer[7] == [{1: {}}] * len(self.types)

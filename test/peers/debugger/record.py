"""Run by GDB: goes to each [address, visits] of $STOPS in turn, and prints the stack there as a line of JSON."""
import json
import os
import re

import gdb

SRAM = range(0x20000000, 0x20010000)


def leaves(path, value, follows=True):
    """Yields an expression and its value for each scalar: a number as text, or None if it is optimised out."""
    kind = value.type.strip_typedefs()
    try:
        if kind.code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
            if not value.is_optimized_out and "synthetic" not in value.format_string(deref_refs=False):
                yield from leaves(path, value.referenced_value(), follows)
        elif kind.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            for field in kind.fields():
                if field.is_base_class:
                    yield from leaves(path, value.cast(field.type), follows)
                elif field.name and hasattr(field, "bitpos") and not field.name.startswith("_vptr"):
                    yield from leaves(f"{path}.{field.name}", value[field], follows)
        elif kind.code == gdb.TYPE_CODE_ARRAY:
            for index in range(min(kind.range()[1] + 1, 4)):
                yield from leaves(f"{path}[{index}]", value[index], follows)
        elif value.is_optimized_out:
            yield path, None
        elif kind.code == gdb.TYPE_CODE_FLT:
            yield path, ("float " if kind.sizeof == 4 else "double ") + repr(float(value))
        elif "synthetic" not in str(value):
            yield path, str(int(value))
            if kind.code == gdb.TYPE_CODE_PTR and follows and int(value) in SRAM:
                yield from leaves(f"(*{path})", value.dereference(), False)
    except gdb.error:
        pass  # GDB has no answer, as for the virtual base of an object that is not yet constructed.


def variables(frame):
    """Of several with one name, the innermost."""
    found = {}
    block = gdb.block_for_pc(frame.pc()) and frame.block()
    while block:
        for symbol in block:
            if symbol.is_variable or symbol.is_argument or symbol.addr_class == gdb.SYMBOL_LOC_CONST:
                found.setdefault(symbol.name, symbol)
        block = None if block.function else block.superblock
    return found


def is_misread(symbol, frame):
    """GDB fills the pieces that clang leaves off with zeros, and trusts scratch registers that a callee has changed."""
    if "clang" not in symbol.symtab.producer:
        return False
    waits = frame.newer() is not None and frame.pc() != gdb.newest_frame().pc()
    frame.select()
    ranges = re.findall(r"Range (\w+)-(\w+): (.*?)(?=Range|\Z)", gdb.execute(f"info address {symbol.name}", to_string=True), re.S)
    place = "".join(text for start, end, text in ranges if int(start, 16) <= frame.pc() - waits < int(end, 16))
    pieces = sum(map(int, re.findall(r"(\d+)-byte piece", place) + re.findall(r"DW_OP_piece (\d+)", place)))
    return 0 < pieces < symbol.type.sizeof or (waits and re.search(r"\$r([0-3]|12)\b", place) is not None)


def describe(frame):
    if frame.type() == gdb.SIGTRAMP_FRAME:
        return {"name": "exception"}
    symbols, values = variables(frame), {}
    for name, symbol in symbols.items():
        try:
            if not is_misread(symbol, frame):
                values.update(leaves(name, symbol.value(frame)))
        except gdb.error:
            pass
    return {"name": frame.name(), "pc": frame.pc(), "line": frame.find_sal().line, "names": list(symbols), "values": values}


def stack():
    frame = gdb.newest_frame()
    while frame:
        yield describe(frame)
        frame = frame.older()


for address, visits in json.loads(os.environ["STOPS"]):
    stop = gdb.Breakpoint(f"*{address}", internal=True)
    stop.silent = True
    stop.ignore_count = visits - 1
    gdb.execute("continue")
    stop.delete()
    print("STOP", json.dumps(list(stack())))
gdb.execute("kill")

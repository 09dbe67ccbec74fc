from stagewise.compiler import execute, pipeline, read
from stagewise.languages.targets.wasm.addressed import Load

NEIGHBOURS = """
int v[4] = {1, 2, 4, 8};
int f(int n) { int i = (n & 1) - 1; return n > 5 ? f(n - 2) : v[i + 1] * 16 + v[i + 2]; }
int main(void) { return f(0); }
"""


def test_neighbouring_cells_share_an_address_though_their_counter_is_negative():
    program, passes = read(NEIGHBOURS, language="c"), pipeline(target="wasm", level=2)
    first, second = passes.until("fold-offsets")(program).walk(Load)
    assert (first.address, first.offset + 4) == (second.address, second.offset)
    assert execute(passes(program)).exit_code == 18

"""Surface to Core: each piece of sugar is removed by a pass of its own."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.desugar.constant_for import constant_for
from stagewise.passes.desugar.delimit_scopes import delimit_scopes
from stagewise.passes.desugar.desugar_address_of import desugar_address_of
from stagewise.passes.desugar.desugar_and_or import desugar_and_or
from stagewise.passes.desugar.desugar_break import desugar_break
from stagewise.passes.desugar.desugar_c_for import desugar_c_for
from stagewise.passes.desugar.desugar_comma import desugar_comma
from stagewise.passes.desugar.desugar_continue import desugar_continue
from stagewise.passes.desugar.desugar_declare import desugar_declare
from stagewise.passes.desugar.desugar_deref import desugar_deref
from stagewise.passes.desugar.desugar_do_od import desugar_do_od
from stagewise.passes.desugar.desugar_do_while import desugar_do_while
from stagewise.passes.desugar.desugar_exit import desugar_exit
from stagewise.passes.desugar.desugar_for import desugar_for
from stagewise.passes.desugar.desugar_increment import desugar_increment
from stagewise.passes.desugar.desugar_initial_values import desugar_initial_values
from stagewise.passes.desugar.desugar_initialise import desugar_initialise
from stagewise.passes.desugar.desugar_loop import desugar_loop
from stagewise.passes.desugar.desugar_printf import desugar_printf
from stagewise.passes.desugar.desugar_putchar import desugar_putchar
from stagewise.passes.desugar.desugar_repeat import desugar_repeat
from stagewise.passes.desugar.desugar_select import desugar_select
from stagewise.passes.desugar.desugar_static import desugar_static
from stagewise.passes.desugar.desugar_store import desugar_store
from stagewise.passes.desugar.desugar_strict import desugar_strict
from stagewise.passes.desugar.desugar_subscripts import desugar_subscripts
from stagewise.passes.desugar.desugar_switch import desugar_switch
from stagewise.passes.desugar.desugar_times import desugar_times
from stagewise.passes.desugar.desugar_update import desugar_update
from stagewise.passes.desugar.desugar_upto import desugar_upto
from stagewise.passes.desugar.discard_values import discard_values
from stagewise.passes.desugar.lift_procedures import lift_procedures
from stagewise.passes.desugar.number_scopes import number_scopes
from stagewise.passes.desugar.order_checks import order_checks
from stagewise.passes.desugar.share_variables import share_variables
from stagewise.passes.desugar.splice_blocks import splice_blocks
from stagewise.passes.desugar.unique_names import unique_names
from stagewise.passes.desugar.widen_scalars import widen_scalars


def passes(config: Config) -> list[Pass]:
    return [
        # jumps and loops
        desugar_break,
        desugar_continue,
        desugar_exit,
        desugar_upto,
        desugar_c_for,
        desugar_times,
        *([constant_for.configure(arithmetic=config.arithmetic)] if config.level >= 1 else []),
        desugar_for,
        desugar_repeat,
        desugar_do_while,
        desugar_loop,
        desugar_do_od,
        # choices
        desugar_select,
        desugar_switch,
        # names
        delimit_scopes,
        unique_names,
        desugar_strict,
        desugar_and_or,
        *([number_scopes] if config.has_display else []),
        share_variables,
        # memory
        order_checks,
        desugar_subscripts,
        desugar_initialise,
        desugar_address_of,
        desugar_deref,
        desugar_static,
        desugar_initial_values,
        # expressions with effects
        desugar_comma,
        desugar_increment,
        desugar_update,
        discard_values,
        desugar_store,
        desugar_putchar,
        desugar_printf,
        # declarations
        widen_scalars,
        desugar_declare,
        lift_procedures,
        splice_blocks,
    ]

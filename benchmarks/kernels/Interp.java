/* interp.c, statement for statement. */
public class Interp {
    static final int N = 12000000;

    static final int HALT = 0;
    static final int PUSH = 1;
    static final int LOAD = 2;
    static final int STORE = 3;
    static final int ADD = 4;
    static final int SUB = 5;
    static final int MUL = 6;
    static final int AND = 7;
    static final int XOR = 8;
    static final int SHR = 9;
    static final int LESS = 10;
    static final int DUP = 11;
    static final int JUMP = 12;
    static final int JUMP_ZERO = 13;

    static final int[] code = new int[128];
    static final int[] stack = new int[16];
    static final int[] slots = new int[4];
    static int size;

    static void op(int opcode) {
        code[size] = opcode;
        size++;
    }

    /* Returns the address of the operand, so that a jump can be patched. */
    static int op1(int opcode, int operand) {
        op(opcode);
        op(operand);
        return size - 1;
    }

    /* for (i = 0; i < N; i++) { x = x * 69069 + 1; if (i & 3) s = s + (x ^ x >> 7); else s = s - i; } */
    static void assemble() {
        int top = size;
        op1(LOAD, 0); op1(PUSH, N); op(LESS);
        int to_exit = op1(JUMP_ZERO, 0);
        op1(LOAD, 1); op1(PUSH, 69069); op(MUL); op1(PUSH, 1); op(ADD); op1(STORE, 1);
        op1(LOAD, 0); op1(PUSH, 3); op(AND);
        int to_else = op1(JUMP_ZERO, 0);
        op1(LOAD, 2); op1(LOAD, 1); op(DUP); op1(PUSH, 7); op(SHR); op(XOR); op(ADD);
        int to_join = op1(JUMP, 0);
        code[to_else] = size;
        op1(LOAD, 2); op1(LOAD, 0); op(SUB);
        code[to_join] = size;
        op1(STORE, 2);
        op1(LOAD, 0); op1(PUSH, 1); op(ADD); op1(STORE, 0);
        op1(JUMP, top);
        code[to_exit] = size;
        op(HALT);
    }

    static int run() {
        int pc = 0;
        int sp = 0;
        int steps = 0;
        for (;;) {
            steps++;
            switch (code[pc++]) {
            case HALT: return steps;
            case PUSH: stack[sp++] = code[pc++]; break;
            case LOAD: stack[sp++] = slots[code[pc++]]; break;
            case STORE: slots[code[pc++]] = stack[--sp]; break;
            case ADD: sp--; stack[sp - 1] += stack[sp]; break;
            case SUB: sp--; stack[sp - 1] -= stack[sp]; break;
            case MUL: sp--; stack[sp - 1] *= stack[sp]; break;
            case AND: sp--; stack[sp - 1] &= stack[sp]; break;
            case XOR: sp--; stack[sp - 1] ^= stack[sp]; break;
            case SHR: sp--; stack[sp - 1] >>= stack[sp]; break;
            case LESS: sp--; stack[sp - 1] = stack[sp - 1] < stack[sp] ? 1 : 0; break;
            case DUP: stack[sp] = stack[sp - 1]; sp++; break;
            case JUMP_ZERO:
                if (stack[--sp] != 0) {
                    pc++;
                    break;
                }
                /* falls through */
            case JUMP: pc = code[pc]; break;
            default: return -1;
            }
        }
    }

    public static void main(String[] args) {
        assemble();
        int steps = run();
        System.out.println(steps + " " + slots[2]);
    }
}

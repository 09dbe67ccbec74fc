/* Count the tokens of a C-like text, with a state machine that is one switch. */
#include <stdio.h>

#define BETWEEN 0
#define NAME 1
#define NUMBER 2
#define STRING 3
#define SLASH 4
#define COMMENT 5

int is_digit(int c) { return c >= '0' && c <= '9'; }
int is_letter(int c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

int main(void) {
    int names = 0, numbers = 0, strings = 0, signs = 0, state = BETWEEN, c;
    while ((c = getchar()) != EOF) {
    again: /* the character that ends a token may begin the next */
        switch (state) {
        case NAME:
            if (is_letter(c)) break;
            /* fall through */
        case NUMBER:
            if (is_digit(c)) break;
            state = BETWEEN;
            goto again;
        case STRING:
            if (c == '"') state = BETWEEN;
            break;
        case COMMENT:
            if (c == '\n') state = BETWEEN;
            break;
        case SLASH:
            if (c == '/') {
                state = COMMENT;
                break;
            }
            signs++;
            state = BETWEEN;
            /* fall through */
        case BETWEEN:
            switch (c) {
            case ' ': case '\t': case '\n': break;
            case '/': state = SLASH; break;
            case '"': state = STRING; strings++; break;
            default:
                if (is_letter(c)) state = NAME, names++;
                else if (is_digit(c)) state = NUMBER, numbers++;
                else signs++;
            }
        }
    }
    printf("%d names, %d numbers, %d strings, %d signs\n", names, numbers, strings, signs);
    return 0;
}

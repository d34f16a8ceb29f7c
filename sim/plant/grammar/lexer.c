#include "sim/plant/grammar/lexer.h"

#include "base/text.h"
#include "sim/blanks.h"

#include <string.h>

enum { MAX_TOKEN_BYTES = 200, END_TOKENS = 4 };

typedef struct Lexer {
    const char *at, *end;
    int line;
} Lexer;

static char peek(const Lexer *lexer, size_t ahead) {
    return (size_t)(lexer->end - lexer->at) > ahead ? lexer->at[ahead] : '\0';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// Bytes past ASCII count as letters, for names such as δ.
static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80);
}

static bool skip_blanks(Lexer *lexer) {
    const char *start = lexer->at;
    bool in_comment = false;
    for (; lexer->at < lexer->end; lexer->at++) {
        char c = *lexer->at;
        in_comment = c == '#' || (in_comment && c != '\n');
        size_t wide = wide_blank_size(lexer->at, lexer->end);
        if (wide)
            lexer->at += wide - 1;
        else if (!in_comment && c != ' ' && (c < '\t' || c > '\r'))
            break;
        lexer->line += c == '\n';
    }
    return lexer->at != start;
}

static size_t after_digits(const Lexer *lexer, size_t size) {
    while (is_digit(peek(lexer, size)))
        size++;
    return size;
}

static size_t number_size(const Lexer *lexer) {
    size_t size = after_digits(lexer, 0);
    if (peek(lexer, size) == '.' && peek(lexer, size + 1) != '.')
        size = after_digits(lexer, size + 1);
    if (peek(lexer, size) != 'e' && peek(lexer, size) != 'E')
        return size;
    size_t digits = size + 1 + (peek(lexer, size + 1) == '-' || peek(lexer, size + 1) == '+');
    return is_digit(peek(lexer, digits)) ? after_digits(lexer, digits) : size;
}

static size_t string_size(const Lexer *lexer) {
    size_t size = 1;
    while (peek(lexer, size) && peek(lexer, size) != '"' && peek(lexer, size) != '\n')
        size++;
    return peek(lexer, size) == '"' ? size + 1 : 0;
}

static size_t sign_size(const Lexer *lexer) {
    static const char *const long_signs[] = {"==>", "->", "==", "!=", "<=", ">=", "&&", "||", ".."};
    for (size_t i = 0; i < COUNT_OF(long_signs); i++) {
        size_t size = strlen(long_signs[i]);
        if ((size_t)(lexer->end - lexer->at) >= size && memcmp(lexer->at, long_signs[i], size) == 0)
            return size;
    }
    return *lexer->at && strchr("()[]{},;:?+-*/%^<>=!", *lexer->at) ? 1 : 0;
}

// 0 if no token starts here.
static size_t measure_token(const Lexer *lexer, TokenKind *kind) {
    char first = *lexer->at;
    if (is_letter(first)) {
        size_t size = 1;
        while ((is_letter(peek(lexer, size)) || is_digit(peek(lexer, size))) &&
               !wide_blank_size(lexer->at + size, lexer->end))
            size++;
        *kind = TOKEN_NAME;
        return size;
    }
    if (is_digit(first) || (first == '.' && is_digit(peek(lexer, 1)))) {
        *kind = TOKEN_NUMBER;
        return number_size(lexer);
    }
    *kind = first == '"' ? TOKEN_STRING : TOKEN_SIGN;
    return first == '"' ? string_size(lexer) : sign_size(lexer);
}

// Word processors put these in place of typed signs, and they would pass for the start of a name.
static bool check_typography(const Lexer *lexer, Place place, Report *report) {
    static const char *const signs[][2] = {{"\u2010", "-"},  {"\u2011", "-"}, {"\u2013", "-"},
                                           {"\u2014", "-"},  {"\u2212", "-"}, {"\u201c", "\""},
                                           {"\u201d", "\""}, {"\u201e", "\""}};
    for (size_t i = 0; i < COUNT_OF(signs) && lexer->end - lexer->at >= 3; i++)
        if (memcmp(lexer->at, signs[i][0], 3) == 0)
            return report_bad_input(report, place, "%s is a typographic sign; type a plain %s",
                                    signs[i][0], signs[i][1]);
    return true;
}

static bool read_token(Lexer *lexer, Token *token, Place place, Arena *arena, Report *report) {
    if (!check_typography(lexer, place, report))
        return false;
    size_t size = measure_token(lexer, &token->kind);
    char first = *lexer->at;
    if (!size && first == '"')
        return report_bad_input(report, place, "this string has no end; close it with \"");
    if (!size && first > ' ' && first <= '~')
        return report_bad_input(report, place, "\"%c\" has no meaning in a grammar; remove it",
                                first);
    if (!size)
        return report_bad_input(report, place, "byte %d is not text; is this a grammar?", first);
    if (size > MAX_TOKEN_BYTES)
        return report_bad_input(report, place, "a word is longer than %d bytes; shorten it",
                                MAX_TOKEN_BYTES);
    token->text = memcpy(ARENA_NEW(arena, char, size + 1), lexer->at, size);
    lexer->at += size;
    if (token->kind == TOKEN_NUMBER && !text_to_numbers(token->text, &token->number, 1))
        return report_bad_input(report, place, "the number %s is out of range; use a smaller one",
                                token->text);
    return true;
}

Token *lexer_split(const char *text, size_t length, Place source, bool counts_lines, Arena *arena,
                   Report *report) {
    Lexer lexer = {text, text + length, 1};
    ARRAY(Token) tokens = {0};
    int line = counts_lines;
    for (bool blank = skip_blanks(&lexer); lexer.at < lexer.end; blank = skip_blanks(&lexer)) {
        line = counts_lines ? lexer.line : 0;
        Token token = {.line = line, .follows_blank = blank};
        Place place = counts_lines ? (Place){source.file, line} : source;
        if (!read_token(&lexer, &token, place, arena, report)) {
            free(tokens.items);
            return NULL;
        }
        ARRAY_PUSH(tokens, token);
    }
    for (int i = 0; i < END_TOKENS; i++)
        ARRAY_PUSH(tokens, (Token){TOKEN_END, line, ""});
    return tokens.items;
}

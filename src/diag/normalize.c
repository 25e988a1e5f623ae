/*
 * Normalizes a source file, so that the scanners need not know how an editor saved it. UTF-16 and
 * UTF-32 become UTF-8, a lone CR becomes LF, a no-break space pasted from a web page becomes a
 * space, and DOS's Ctrl-Z ends the file. Strings and comments keep their bytes.
 *
 * Most files need nothing, so a quick search finds the next unusual byte and only its line is
 * looked at closely. Cleaning never lengthens a text, and is done in place.
 */
#include "src/diag/normalize.h"

#include "src/support/utf8.h"

enum { CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF };

/* UTF-16 or UTF-32: `unit` is 2 or 4 bytes. */
typedef struct {
    size_t unit;
    bool big_endian;
} WideEncoding;

static uint32_t wide_unit(const FileContents *contents, WideEncoding encoding, size_t index)
{
    const uint8_t *bytes = (const uint8_t *)contents->bytes + index * encoding.unit;
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    }
    return unit;
}

/* Without a byte-order mark, the encoding shows in that the first units read as ASCII. */
static bool has_encoding(const FileContents *contents, WideEncoding encoding)
{
    enum { MIN_ASCII = 2, SAMPLE_SIZE = 32 };
    size_t count = contents->length / encoding.unit;
    if (count && wide_unit(contents, encoding, 0) == BYTE_ORDER_MARK) {
        return true;
    }
    size_t looked = 0;
    size_t ascii = 0;
    for (; looked < count && looked < SAMPLE_SIZE; looked++) {
        uint32_t unit = wide_unit(contents, encoding, looked);
        ascii += (unit >= ' ' && unit <= '~') || (unit >= '\t' && unit <= '\r');
        if (unit == 0 || (looked == 0 && !ascii)) {
            return false;
        }
    }
    return ascii >= MIN_ASCII && ascii * 4 >= looked;
}

static bool is_high_surrogate(uint32_t unit)
{
    return unit >= 0xD800 && unit <= 0xDBFF;
}

static bool is_low_surrogate(uint32_t unit)
{
    return unit >= 0xDC00 && unit <= 0xDFFF;
}

/* UTF-16 writes a code point above FFFFh as two surrogates, which hold ten bits each. */
static uint32_t join_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high - 0xD800) << 10 | (low - 0xDC00));
}

static bool decode_wide(const FileContents *contents, WideEncoding encoding, Buffer *out)
{
    size_t count = contents->length / encoding.unit;
    for (size_t i = 0; i < count; i++) {
        uint32_t code = wide_unit(contents, encoding, i);
        if (is_high_surrogate(code) && i + 1 < count &&
            is_low_surrogate(wide_unit(contents, encoding, i + 1))) {
            code = join_surrogates(code, wide_unit(contents, encoding, ++i));
        }
        if (is_high_surrogate(code) || is_low_surrogate(code) || code > 0x10FFFF) {
            return false;
        }
        buffer_add_utf8(out, code);
    }
    return contents->length % encoding.unit == 0 ||
           contents->bytes[count * encoding.unit] == CTRL_Z;
}

/* False if the text is wide and damaged. */
static bool convert_to_utf8(FileContents *contents)
{
    static const WideEncoding encodings[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (has_encoding(contents, encodings[i])) {
            Buffer utf8 = {0};
            bool is_valid = decode_wide(contents, encodings[i], &utf8);
            file_contents_free(contents);
            *contents = (FileContents){(char *)utf8.bytes, utf8.length};
            return is_valid;
        }
    }
    return true;
}

/* Copies the text over itself, from `from` down to `to`. */
typedef struct {
    const char *from; /* what is still to be cleaned */
    const char *end;
    char *to;
    size_t controls; /* control characters outside strings and comments */
} Cleaner;

/*
 * A control character other than a tab or a line end, or a byte beyond ASCII, which is negative as
 * an int8_t. It works on masks of all ones, with no branches, so that the compiler can test many
 * bytes at once.
 */
static uint8_t is_unusual(char byte, char next)
{
    const uint8_t layout =
        (uint8_t)(-(byte == '\t') | -(byte == '\n') | (-(byte == '\r') & -(next == '\n')));
    return (uint8_t)(-((int8_t)byte < ' ') & ~layout);
}

/* Passes over whole blocks that hold nothing unusual. The test is quicker if it need allow no CR.
 */
static inline const char *skip_blocks(const char *from, const char *end, bool allows_cr)
{
    enum { BLOCK = 256 };
    for (; end - from > BLOCK; from += BLOCK) {
        uint8_t found = 0;
        for (size_t i = 0; i < BLOCK; i++) {
            found |= is_unusual(from[i], (char)(allows_cr ? from[i + 1] : '\0'));
        }
        if (found) {
            break;
        }
    }
    return from;
}

static const char *find_unusual(const char *from, const char *end)
{
    from = skip_blocks(skip_blocks(from, end, false), end, true);
    while (from < end && !is_unusual(*from, (char)(from + 1 < end ? from[1] : '\0'))) {
        from++;
    }
    return from;
}

/* Copies the text up to `until` unchanged. */
static void keep(Cleaner *cleaner, const char *until)
{
    Text kept = text_between(cleaner->from, until);
    if (cleaner->to != kept.start) {
        memmove(cleaner->to, kept.start, kept.length);
    }
    cleaner->to += kept.length;
    cleaner->from = until;
}

static bool is_unusual_space(Character character)
{
    static const CharacterRange spaces[] = {
        {'\v', '\f'},     {0x00A0, 0x00A0}, {0x2000, 0x200A},
        {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000},
    };
    enum { CODE_PAGE_437_SPACE = 0xFF };
    return character_in(character.code, spaces, COUNT_OF(spaces)) ||
           (!character.valid && character.code == CODE_PAGE_437_SPACE);
}

/* Tells "<text>" from the operators "<", "<=" and "<<", by what follows the bracket. */
static bool opens_literal(Text inside)
{
    Character first = character_at(inside);
    return first.code != ' ' && first.code != '<' && first.code != '=' && !is_unusual_space(first);
}

/* The end of a string or of a <literal> that starts the line's rest; NULL if none does. */
static const char *end_of_string(Text rest, bool *brackets_close)
{
    char opener = rest.start[0];
    Text inside = text_after(rest, 1);
    if (opener == '<' && *brackets_close && inside.length && opens_literal(inside)) {
        const char *closer = memchr(inside.start, '>', inside.length);
        *brackets_close = closer != NULL; /* or a line of them would take quadratic time */
        return closer ? closer + 1 : NULL;
    }
    if (opener != '\'' && opener != '"' && opener != '`') {
        return NULL;
    }
    for (size_t i = 0; i < inside.length; i++) {
        if (inside.start[i] == opener) {
            return inside.start + i + 1;
        }
        i += opener == '`' && inside.start[i] == '\\';
    }
    return NULL;
}

static bool is_invisible(Character character)
{
    static const CharacterRange zero_width[] = {
        {0x200B, 0x200F}, {0x2060, 0x2060}, {0xFEFF, 0xFEFF}};
    return character_in(character.code, zero_width, COUNT_OF(zero_width));
}

static void clean_character(Cleaner *cleaner, Character character, const char *line_start)
{
    bool page_break = character.code == '\f' && cleaner->to == line_start;
    if (is_invisible(character) || page_break) {
        cleaner->from += character.length;
    } else if (is_unusual_space(character)) {
        cleaner->from += character.length;
        *cleaner->to++ = ' ';
    } else {
        cleaner->controls += character.code < ' ' && character.code != '\t';
        keep(cleaner, cleaner->from + character.length);
    }
}

/* Cleans up to the line's end. False if a Ctrl-Z ended the file first. */
static bool clean_line(Cleaner *cleaner, const char *line_end)
{
    const char *line_start = cleaner->to;
    bool brackets_close = true;
    while (cleaner->from < line_end && *cleaner->from != ';') {
        Text rest = text_between(cleaner->from, line_end);
        if (*rest.start == CTRL_Z) {
            return false;
        }
        const char *string_end = end_of_string(rest, &brackets_close);
        if (string_end) {
            keep(cleaner, string_end);
        } else {
            clean_character(cleaner, character_at(rest), line_start);
        }
    }
    keep(cleaner, line_end); /* in a comment, Ctrl-Z is code page 437's arrow */
    return true;
}

static void clean_line_end(Cleaner *cleaner)
{
    const char *after = cleaner->from;
    while (after < cleaner->end && *after == '\r') {
        after++;
    }
    if (after < cleaner->end && *after == '\n') {
        /* A file that was converted twice has CR CR LF. */
        cleaner->from = after > cleaner->from ? after - 1 : after;
        keep(cleaner, after + 1);
        return;
    }
    for (; cleaner->from < after; cleaner->from++) {
        *cleaner->to++ = '\n';
    }
}

static void clean_lines(Cleaner *cleaner)
{
    const char *unusual = NULL;
    while ((unusual = find_unusual(cleaner->from, cleaner->end)) < cleaner->end) {
        const char *start = unusual;
        while (start > cleaner->from && start[-1] != '\n') {
            start--;
        }
        const char *end = unusual;
        while (end < cleaner->end && *end != '\n' && *end != '\r') {
            end++;
        }
        keep(cleaner, start);
        if (!clean_line(cleaner, end)) {
            return;
        }
        clean_line_end(cleaner);
    }
    keep(cleaner, cleaner->end);
}

/* CP/M and early DOS editors filled a file's last record with zeros, and a stray CR or Ctrl-Z. */
static size_t without_padding(const FileContents *contents)
{
    static const char fillers[] = {'\0', '\r', '\n', '\x1A'};
    const char *bytes = contents->bytes;
    size_t length = contents->length;
    for (size_t i = length; i > 1 && memchr(fillers, bytes[i - 1], sizeof fillers); i--) {
        length = bytes[i - 1] == '\0' && bytes[i - 2] == '\n' ? i - 1 : length;
    }
    return length;
}

/* Text may hold a few control characters; a program or a picture is full of them. */
static bool is_binary(Text kept, size_t controls, bool had_zeros)
{
    enum { FEW = 8, ONE_IN = 32 };
    controls += kept.length && !character_at(kept).valid;
    return controls * ONE_IN > kept.length && (had_zeros || controls >= FEW);
}

const char *normalize_source(FileContents *contents)
{
    enum { HEAD = 1024 };
    if (!convert_to_utf8(contents)) {
        return "it starts as UTF-16 text, but is damaged or binary";
    }
    if (!contents->length) {
        return NULL;
    }
    char *bytes = contents->bytes;
    bool had_zeros = memchr(bytes, '\0', contents->length < HEAD ? contents->length : HEAD);
    Cleaner cleaner = {bytes, bytes + without_padding(contents), bytes, 0};
    clean_lines(&cleaner);
    Text kept = text_between(bytes, cleaner.to);
    contents->length = kept.length;
    return is_binary(kept, cleaner.controls, had_zeros) ? "it is a binary file, not source text"
                                                        : NULL;
}

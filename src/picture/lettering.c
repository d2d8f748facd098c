#include "picture/lettering.h"

#include "picture/canvas.h"

enum { UNITS_OF_DIGIT = 10, GLYPH_SIDE = 24, GLYPH_MARGIN = 2, CURVE_STEPS = 6 };
#define UNIT ((double)TEXT_HEIGHT / UNITS_OF_DIGIT)
#define PEN_RADIUS 0.7

/* A glyph is strokes, and a stroke is the control points of a quadratic spline, each as x and y in
 * hexadecimal. Digits reach from y = 0 to the baseline at a, and small letters begin at 3. */
static const char *const glyphs[128] = {
    ['0'] = "30606a0a0030",
    ['1'] = "0230 303a",
    ['2'] = "020060640a 0a6a",
    ['3'] = "0110606525 25656a1a09",
    ['4'] = "5a50 5007 0767",
    ['5'] = "6010 1005 0524646a1a09",
    ['6'] = "5000050a6a640407",
    ['7'] = "0060 602a",
    ['8'] = "350500606535 35656a0a0535",
    ['9'] = "1a6a656000066663",
    ['a'] = "33636a0a0333 636a",
    ['b'] = "33636a0a0333 000a",
    ['c'] = "5443030a4a59",
    ['d'] = "33636a0a0333 606a",
    ['e'] = "0666 6663030a5a69",
    ['f'] = "4010141a 0343",
    ['g'] = "33636a0a0333 63696d2d1c",
    ['h'] = "000a 060363676a",
    ['i'] = "030a 0000",
    ['j'] = "23292d0d 2020",
    ['k'] = "000a 5307 265a",
    ['l'] = "000a",
    ['m'] = "030a 060343474a 464383878a",
    ['n'] = "030a 060363676a",
    ['o'] = "33636a0a0333",
    ['p'] = "33636a0a0333 030d",
    ['q'] = "33636a0a0333 636d",
    ['r'] = "030a 070343",
    ['s'] = "54430306575a1a09",
    ['t'] = "11171a4a 0343",
    ['u'] = "03060a6a67 636a",
    ['v'] = "033a 3a63",
    ['w'] = "032a 2a44 446a 6a83",
    ['x'] = "035a 530a",
    ['y'] = "033a 632d",
    ['z'] = "0353 530a 0a5a",
    [','] = "1a0c",
    ['.'] = "0a0a",
    [':'] = "0404 0a0a",
};

/* How far each pixel's centre is from the nearest stroke. */
typedef double GlyphDistances[GLYPH_SIDE][GLYPH_SIDE];

static const char *glyph_of(char character)
{
    unsigned char code = (unsigned char)character;
    return code < COUNT_OF(glyphs) && glyphs[code] ? glyphs[code] : "";
}

static Spot point_at(const char *digits)
{
    int x = digits[0] - '0';
    int y = digits[1] < 'a' ? digits[1] - '0' : digits[1] - 'a' + 10;
    return (Spot){x * UNIT, y * UNIT};
}

static int32_t advance_of(char character)
{
    double right = *glyph_of(character) ? 0 : 2;
    for (const char *at = glyph_of(character); *at; at += *at == ' ' ? 1 : 2)
        if (*at != ' ')
            right = MAX(right, point_at(at).x);
    return (int32_t)(right + 3.9);
}

int32_t text_width(const char *text)
{
    int32_t width = 0;
    for (; *text; text++)
        width += advance_of(*text);
    return MAX(width - 2, 0);
}

static Spot between(Spot a, Spot b, double share)
{
    return (Spot){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

static void trace_curve(GlyphDistances distances, Spot from, Spot control, Spot to)
{
    Spot last = from;
    for (int step = 1; step <= CURVE_STEPS; step++) {
        double share = (double)step / CURVE_STEPS;
        Spot next = between(between(from, control, share), between(control, to, share), share);
        for (int y = 0; y < GLYPH_SIDE; y++)
            for (int x = 0; x < GLYPH_SIDE; x++) {
                Spot place = {x - GLYPH_MARGIN - last.x, y - GLYPH_MARGIN - last.y};
                double gap = distance_to_segment(place, (Spot){next.x - last.x, next.y - last.y});
                distances[y][x] = MIN(distances[y][x], gap);
            }
        last = next;
    }
}

static void trace_stroke(GlyphDistances distances, const char *stroke, size_t points)
{
    Spot from = point_at(stroke);
    if (points == 2)
        trace_curve(distances, from, from, point_at(stroke + 2));
    for (size_t i = 1; i + 1 < points; i++) {
        Spot control = point_at(stroke + 2 * i);
        Spot to = between(control, point_at(stroke + 2 * i + 2), i + 2 == points ? 1 : 0.5);
        trace_curve(distances, from, control, to);
        from = to;
    }
}

static void tint(Sheet *sheet, int32_t x, int32_t y, Colour colour, double opacity)
{
    if (x < 0 || x >= sheet->width || y < 0 || y >= sheet->height || opacity <= 0)
        return;
    uint8_t *level = sheet->rgb + 3 * ((size_t)y * (size_t)sheet->width + (size_t)x);
    for (int shift = 16; shift >= 0; shift -= 8, level++)
        *level =
            (uint8_t)(*level + ((int)(colour >> shift & 0xff) - *level) * MIN(opacity, 1) + 0.5);
}

void sheet_fill(Sheet *sheet, Box box, Colour colour)
{
    for (int32_t y = box.top; y < box.bottom; y++)
        for (int32_t x = box.left; x < box.right; x++)
            tint(sheet, x, y, colour, 1);
}

void sheet_write(Sheet *sheet, int32_t left, int32_t top, const char *text, Colour colour)
{
    for (; *text; left += advance_of(*text++)) {
        GlyphDistances distances;
        for (int i = 0; i < GLYPH_SIDE * GLYPH_SIDE; i++)
            distances[i / GLYPH_SIDE][i % GLYPH_SIDE] = GLYPH_SIDE;
        for (const char *stroke = glyph_of(*text); *stroke; stroke += *stroke == ' ') {
            size_t digits = strcspn(stroke, " ");
            trace_stroke(distances, stroke, digits / 2);
            stroke += digits;
        }
        for (int y = 0; y < GLYPH_SIDE; y++)
            for (int x = 0; x < GLYPH_SIDE; x++)
                tint(sheet, left + x - GLYPH_MARGIN, top + y - GLYPH_MARGIN, colour,
                     PEN_RADIUS + 0.5 - distances[y][x]);
    }
}

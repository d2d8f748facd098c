#include "picture/canvas.h"

#include <math.h>

enum {
    MOST_SIDE = 1600,      /* of a picture */
    MAGNIFIED_SIDE = 1280, /* up to which a small image grows, by a whole factor */
    MOST_MAGNIFICATION = 48
};

bool canvas_create(Canvas *canvas, int32_t image_width, int32_t image_height, Scratch *scratch)
{
    int64_t longest = MAX(MAX(image_width, image_height), 1);
    int64_t factor = MIN(MAX(MAGNIFIED_SIDE / longest, 1), MOST_MAGNIFICATION);
    int64_t side = MIN(longest * factor, MOST_SIDE);
    *canvas = (Canvas){.image_width = MAX(image_width, 1), .image_height = MAX(image_height, 1)};
    canvas->width = (int32_t)divide_up(canvas->image_width * side, longest);
    canvas->height = (int32_t)divide_up(canvas->image_height * side, longest);
    canvas->rows.scratch = scratch;
    canvas->is_drawn = memory_new((size_t)canvas->height, sizeof(bool), scratch->status);
    return canvas->is_drawn;
}

void canvas_free(Canvas *canvas)
{
    spool_free(&canvas->rows);
    free(canvas->is_drawn);
    canvas->is_drawn = NULL;
}

static size_t row_bytes(const Canvas *canvas)
{
    _Static_assert(MOST_SIDE * sizeof(CanvasCell) <= SPOOL_PAGE, "a row is an item of the spool");
    return (size_t)canvas->width * sizeof(CanvasCell);
}

/* Both last until the next row is asked for. NULL after a failure, and for the second if the row is
 * blank. */
static CanvasCell *row_to_draw(Canvas *canvas, int32_t y)
{
    canvas->is_drawn[y] = true;
    return spool_item(&canvas->rows, (uint64_t)y, row_bytes(canvas), true);
}

static const CanvasCell *drawn_row(Canvas *canvas, int32_t y)
{
    return canvas->is_drawn[y] ? spool_item(&canvas->rows, (uint64_t)y, row_bytes(canvas), false)
                               : NULL;
}

/* Along one axis, how many samples lie before this edge between pixels. */
static int32_t samples_before(int64_t edge, int64_t pixels, int64_t cells)
{
    edge = MIN(MAX(edge, 0), pixels);
    return (int32_t)((2 * edge * cells * CANVAS_SAMPLES + pixels) / (2 * pixels));
}

static uint64_t samples_in_cell(int32_t cell, int32_t first, int32_t end)
{
    return (uint64_t)(MIN(end, (cell + 1) * CANVAS_SAMPLES) - MAX(first, cell * CANVAS_SAMPLES));
}

void canvas_fill(Canvas *canvas, Box box, Colour colour)
{
    int32_t top = samples_before(box.top, canvas->image_height, canvas->height);
    int32_t bottom = samples_before(box.bottom, canvas->image_height, canvas->height);
    if (top >= bottom)
        return;
    int32_t left = samples_before(box.left, canvas->image_width, canvas->width);
    int32_t right = samples_before(box.right, canvas->image_width, canvas->width);
    uint64_t sample = UINT64_C(1) << 48 | (uint64_t)(colour & 0xff0000) << 16 |
                      (colour & 0xff00) << 8 | (colour & 0xff);
    for (int32_t y = top / CANVAS_SAMPLES; y * CANVAS_SAMPLES < bottom && left < right; y++) {
        CanvasCell *row = row_to_draw(canvas, y);
        uint64_t column = sample * samples_in_cell(y, top, bottom);
        for (int32_t x = left / CANVAS_SAMPLES; row && x * CANVAS_SAMPLES < right; x++)
            row[x].area += column * samples_in_cell(x, left, right);
    }
}

static double clamp(double value, double least, double most)
{
    return value > least ? MIN(value, most) : least;
}

double distance_to_segment(Spot place, Spot end)
{
    double squared_length = end.x * end.x + end.y * end.y;
    double along = place.x * end.x + place.y * end.y;
    double share = squared_length > 0 ? clamp(along / squared_length, 0, 1) : 0;
    Spot gap = {place.x - share * end.x, place.y - share * end.y};
    return sqrt(gap.x * gap.x + gap.y * gap.y);
}

static Spot to_cells(const Canvas *canvas, Spot pixel)
{
    return (Spot){pixel.x * canvas->width / canvas->image_width,
                  pixel.y * canvas->height / canvas->image_height};
}

void canvas_stroke(Canvas *canvas, Layer layer, Spot from, Spot to, double radius, Colour colour)
{
    from = to_cells(canvas, from);
    to = to_cells(canvas, to);
    Spot step = {to.x - from.x, to.y - from.y};
    double reach = radius + 0.5; /* the rim fades over one cell */
    int32_t top = (int32_t)clamp(MIN(from.y, to.y) - reach, 0, canvas->height);
    int32_t bottom = (int32_t)clamp(MAX(from.y, to.y) + reach + 1, 0, canvas->height);
    for (int32_t y = top; y < bottom; y++) {
        /* Only the part of the segment that is within reach of this row matters. */
        double down = y + 0.5 - from.y;
        double a = from.x + step.x * (step.y != 0 ? clamp((down - reach) / step.y, 0, 1) : 0);
        double b = from.x + step.x * (step.y != 0 ? clamp((down + reach) / step.y, 0, 1) : 1);
        int32_t right = (int32_t)clamp(MAX(a, b) + reach + 1, 0, canvas->width);
        CanvasCell *row = row_to_draw(canvas, y);
        for (int32_t x = (int32_t)clamp(MIN(a, b) - reach, 0, canvas->width); row && x < right;
             x++) {
            double depth = reach - distance_to_segment((Spot){x + 0.5 - from.x, down}, step);
            uint32_t opacity = (uint32_t)(255 * clamp(depth, 0, MIN(2 * radius, 1)));
            uint32_t *stroke = &row[x].strokes[layer];
            if (opacity)
                *stroke = MAX(*stroke, opacity << 24 | colour);
        }
    }
}

static bool is_blank(const CanvasCell *cell)
{
    return !(cell->area | cell->strokes[LAYER_DOTS] | cell->strokes[LAYER_LINES]);
}

/* Precedes this many cells of one row in a packed canvas. */
typedef struct {
    uint16_t x, y;
    uint32_t count;
} PackedCells;

void canvas_pack(Canvas *canvas, int32_t top, int32_t bottom, Buffer *packed, Status *status)
{
    for (int32_t y = top; y < bottom && status_ok(status); y++) {
        const CanvasCell *row = drawn_row(canvas, y);
        for (int32_t x = 0; row && x < canvas->width; x++) {
            PackedCells stretch = {(uint16_t)x, (uint16_t)y, 0};
            for (; x < canvas->width && !is_blank(&row[x]); x++)
                stretch.count++;
            if (stretch.count && buffer_append(packed, &stretch, sizeof stretch, status))
                buffer_append(packed, row + stretch.x, stretch.count * sizeof *row, status);
        }
    }
    size_t rows_in_a_page = SPOOL_PAGE / row_bytes(canvas);
    spool_drop_before(&canvas->rows, (size_t)bottom / rows_in_a_page * SPOOL_PAGE);
}

void canvas_join(Canvas *canvas, const Buffer *packed)
{
    for (size_t at = 0; at < packed->count;) {
        const PackedCells *stretch = (const PackedCells *)(packed->items + at);
        const CanvasCell *theirs = (const CanvasCell *)(stretch + 1);
        CanvasCell *ours = row_to_draw(canvas, stretch->y);
        if (!ours)
            return;
        ours += stretch->x;
        for (uint32_t i = 0; i < stretch->count; i++) {
            ours[i].area += theirs[i].area;
            for (int layer = 0; layer < LAYER_COUNT; layer++)
                ours[i].strokes[layer] = MAX(ours[i].strokes[layer], theirs[i].strokes[layer]);
        }
        at += sizeof *stretch + stretch->count * sizeof *theirs;
    }
}

static double blend(double under, double over, double opacity)
{
    return under + (over - under) * opacity;
}

/* `channel` counts from blue. The root of the coverage keeps specks visible, much as mixing in
 * linear light would. */
static uint8_t render_channel(const CanvasCell *cell, int channel)
{
    double level = COLOUR_BACKGROUND >> 8 * channel & 0xff;
    double filled = (double)(cell->area >> 48);
    if (filled > 0)
        level = blend(level, (double)(cell->area >> 16 * channel & 0xffff) / filled,
                      sqrt(filled) / CANVAS_SAMPLES);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        uint32_t stroke = cell->strokes[layer];
        if (stroke)
            level = blend(level, stroke >> 8 * channel & 0xff, (stroke >> 24) / 255.0);
    }
    return (uint8_t)clamp(level + 0.5, 0, 255);
}

void canvas_render(Canvas *canvas, uint8_t *rgb, int32_t width)
{
    static const CanvasCell blank;
    for (int32_t y = 0; y < canvas->height; y++, rgb += 3 * (width - canvas->width)) {
        const CanvasCell *row = drawn_row(canvas, y);
        for (int32_t x = 0; x < canvas->width; x++)
            for (int channel = 2; channel >= 0; channel--)
                *rgb++ = render_channel(row ? &row[x] : &blank, channel);
    }
}

#include "picture/legend.h"

#include <stdio.h>

enum {
    LEAST_WIDTH = 640,
    MARGIN = 16,
    LINE_HEIGHT = 26,
    SWATCH_WIDTH = 18,
    SWATCH_GAP = 8,
    KEY_GAP = 24,
    LONGEST_BAR = 240,
    TAG_PADDING = 5,
    PANEL = 0x1d2738,
    RIM = 0x8793a5,
    BLACK = 0x000000
};

static Box grown(Box box, int32_t by)
{
    return (Box){box.left - by, box.top - by, box.right + by, box.bottom + by};
}

static void draw_key(Sheet *sheet, const LegendKey *key, int32_t left, int32_t top)
{
    Box swatch = {left, top, left + SWATCH_WIDTH, top + TEXT_HEIGHT + 1};
    if (key->kind == KEY_LINE)
        swatch = (Box){left, top + TEXT_HEIGHT / 2, swatch.right, top + TEXT_HEIGHT / 2 + 2};
    else if (key->kind != KEY_HEADING)
        sheet_fill(sheet, grown(swatch, 1), RIM);
    for (int32_t x = 0; key->kind != KEY_HEADING && x < SWATCH_WIDTH; x++)
        sheet_fill(sheet, (Box){left + x, swatch.top, left + x + 1, swatch.bottom},
                   key->kind == KEY_ANY_COLOUR ? picture_colour((uint64_t)x / 5) : key->colour);
    sheet_write(sheet, key->kind == KEY_HEADING ? left : swatch.right + SWATCH_GAP, top, key->text,
                COLOUR_LINE);
}

/* Keys follow each other like words. Without a sheet they are only measured. Returns the top of the
 * line after the last. */
static int32_t flow_keys(const PictureLegend *legend, Sheet *sheet, int32_t width, int32_t top)
{
    int32_t left = MARGIN;
    for (size_t i = 0; i < legend->keys.count; i++) {
        const LegendKey *key = &legend->keys.items[i];
        bool is_heading = key->kind == KEY_HEADING;
        int32_t length = text_width(key->text) + (is_heading ? 0 : SWATCH_WIDTH + SWATCH_GAP);
        if (i && (is_heading || left + length > width - MARGIN)) {
            left = MARGIN;
            top += LINE_HEIGHT;
        }
        if (sheet)
            draw_key(sheet, key, left, top);
        left += length + KEY_GAP;
    }
    return legend->keys.count ? top + LINE_HEIGHT : top;
}

/* The largest of 1, 2 and 5 times a power of ten that is at most `most`. */
static double round_length(double most)
{
    double power = 1;
    while (power * 10 <= most)
        power *= 10;
    while (power > most)
        power /= 10;
    return power * (5 * power <= most ? 5 : 2 * power <= most ? 2 : 1);
}

static void draw_scale(Sheet *sheet, ScaleBar scale, const Canvas *canvas, int32_t top)
{
    double cell = scale.pixel * canvas->image_width / canvas->width;
    double length = round_length(LONGEST_BAR * cell);
    int32_t right = MARGIN + (int32_t)(length / cell + 0.5);
    int32_t bottom = top + TEXT_HEIGHT + 1;
    sheet_fill(sheet, (Box){MARGIN, bottom - 3, right, bottom}, COLOUR_LINE);
    sheet_fill(sheet, (Box){MARGIN, top + 2, MARGIN + 2, bottom}, COLOUR_LINE);
    sheet_fill(sheet, (Box){right - 2, top + 2, right, bottom}, COLOUR_LINE);
    bool in_km = scale.in_metres && length >= 1000;
    length /= in_km ? 1000 : 1;
    int decimals = 0;
    for (double shown = length; shown < 0.9; decimals++)
        shown *= 10;
    char text[PICTURE_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*f %s%s", decimals, length,
             in_km             ? "km"
             : scale.in_metres ? "m"
             : length == 1     ? "pixel"
                               : "pixels",
             scale.varies ? " along the middle row" : "");
    sheet_write(sheet, right + SWATCH_GAP, top, text, COLOUR_LINE);
}

static Box mark_of(const PictureTag *tag, const Canvas *canvas)
{
    int32_t x = (int32_t)(tag->place.x * canvas->width / canvas->image_width);
    int32_t y = (int32_t)(tag->place.y * canvas->height / canvas->image_height);
    return (Box){x - 2, y - 2, x + 3, y + 3};
}

/* At the corner of its mark where it is least cut off, and hides least of what is taken. */
static Box place_tag(Box mark, int32_t width, Box map, const Box *taken, size_t count)
{
    int32_t height = TEXT_HEIGHT + 2 * TAG_PADDING + 1;
    Box best = {0};
    int64_t least = INT64_MAX;
    for (int corner = 0; corner < 4; corner++) {
        int32_t left = corner % 2 ? mark.left - width : mark.right;
        int32_t top = corner / 2 ? mark.bottom : mark.top - height;
        Box box = {left, top, left + width, top + height};
        int64_t hidden = 2 * (box_area(box) - box_area(box_intersect(box, map)));
        for (size_t i = 0; i < count; i++)
            hidden += box_area(box_intersect(box, taken[i]));
        if (hidden < least) {
            least = hidden;
            best = box;
        }
    }
    return best;
}

static void draw_tags(Sheet *sheet, const PictureLegend *legend, const Canvas *canvas,
                      Status *status)
{
    size_t count = legend->tags.count;
    Box *taken = memory_new(2 * count, sizeof *taken, status); /* marks, then tags */
    for (size_t i = 0; taken && i < count; i++)
        taken[i] = mark_of(&legend->tags.items[i], canvas);
    for (size_t i = 0; taken && i < count; i++) {
        const char *text = legend->tags.items[i].text;
        Box box = place_tag(taken[i], text_width(text) + 2 * TAG_PADDING,
                            (Box){0, 0, sheet->width, canvas->height}, taken, count + i);
        taken[count + i] = box;
        sheet_fill(sheet, box, BLACK);
        sheet_fill(sheet, grown(box, -1), COLOUR_LINE);
        sheet_write(sheet, box.left + TAG_PADDING, box.top + TAG_PADDING, text, BLACK);
        sheet_fill(sheet, grown(taken[i], 1), BLACK);
        sheet_fill(sheet, taken[i], COLOUR_LINE);
    }
    free(taken);
}

Sheet legend_render(const PictureLegend *legend, Canvas *canvas, Status *status)
{
    Sheet sheet = {.width = canvas->width, .height = canvas->height};
    bool has_scale = legend->scale.pixel > 0;
    int32_t keys_top = canvas->height + MARGIN + (has_scale ? LINE_HEIGHT : 0);
    if (has_scale || legend->keys.count) {
        sheet.width = MAX(sheet.width, LEAST_WIDTH);
        sheet.height = flow_keys(legend, NULL, sheet.width, keys_top) + 2;
    }
    sheet.rgb = memory_new((size_t)sheet.width * (size_t)sheet.height, 3, status);
    if (!sheet.rgb)
        return sheet;
    sheet_fill(&sheet, (Box){canvas->width, 0, sheet.width, canvas->height}, PANEL);
    sheet_fill(&sheet, (Box){0, canvas->height, sheet.width, sheet.height}, PANEL);
    sheet_fill(&sheet, (Box){0, canvas->height, sheet.width, canvas->height + 1}, RIM);
    canvas_render(canvas, sheet.rgb, sheet.width);
    draw_tags(&sheet, legend, canvas, status);
    if (has_scale)
        draw_scale(&sheet, legend->scale, canvas, canvas->height + MARGIN);
    flow_keys(legend, &sheet, sheet.width, keys_top);
    return sheet;
}

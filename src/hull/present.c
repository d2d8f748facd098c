#include "hull/present.h"

#include "base/format.h"

enum { MEASURE_COUNT = 10, PIXEL_DECIMALS = 4, ANGLE_DECIMALS = 6 };

static const Field pixel_measures[MEASURE_COUNT] = {
    {"extreme_count", MATHULL_CELL_INTEGER}, {"hull_area_px", MATHULL_CELL_REAL},
    {"diameter_px", MATHULL_CELL_REAL},      {"rect_area_px", MATHULL_CELL_REAL},
    {"rect_length_px", MATHULL_CELL_REAL},   {"rect_width_px", MATHULL_CELL_REAL},
    {"rect_angle_deg", MATHULL_CELL_REAL},   {"circle_col", MATHULL_CELL_REAL},
    {"circle_row", MATHULL_CELL_REAL},       {"circle_radius_px", MATHULL_CELL_REAL}};

static const Field point_measures[MEASURE_COUNT] = {
    {"extreme_count", MATHULL_CELL_INTEGER}, {"hull_area", MATHULL_CELL_REAL},
    {"diameter", MATHULL_CELL_REAL},         {"rect_area", MATHULL_CELL_REAL},
    {"rect_length", MATHULL_CELL_REAL},      {"rect_width", MATHULL_CELL_REAL},
    {"rect_angle_deg", MATHULL_CELL_REAL},   {"circle_x", MATHULL_CELL_REAL},
    {"circle_y", MATHULL_CELL_REAL},         {"circle_radius", MATHULL_CELL_REAL}};

static void choose_columns(Presentation *presentation)
{
    const PointSet *set = presentation->set;
    TableSpec *spec = &presentation->spec;
    if (presentation->options->form != MATHULL_HULL_AS_CORNERS) {
        spec->fields = set->image ? pixel_measures : point_measures;
        spec->field_count = MEASURE_COUNT;
        spec->shapes = SHAPE_ANY; /* a hull may be a segment or a point */
        return;
    }
    Field *fields = presentation->corner_fields;
    mathull_cell_type type = set->decimals ? MATHULL_CELL_REAL : MATHULL_CELL_INTEGER;
    fields[0] = (Field){"number", MATHULL_CELL_INTEGER};
    fields[1] = (Field){set->image ? "col" : "x", type};
    fields[2] = (Field){set->image ? "row" : "y", type};
    spec->fields = fields;
    spec->field_count = COUNT_OF(presentation->corner_fields);
    spec->shapes = SHAPE_POINT;
}

bool presentation_open(Presentation *presentation, const PointSet *set,
                       const mathull_hull_options *options, const mathull_output *output)
{
    *presentation = (Presentation){.set = set, .options = options, .spec.layer = "hull"};
    choose_columns(presentation);
    const Image *image = set->image;
    if (image && table_wants_shapes(output))
        presentation->spec.georef = presentation->georef =
            georef_open(set->job, &image->geotags, image->width, image->height, image->name);
    presentation->table = table_open(set->job, output, &presentation->spec);
    return presentation->table &&
           (!options->picture_path ||
            drawing_open(&presentation->drawing, set, options->picture_path));
}

static Cell coordinate_cell(int64_t value, int decimals, char text[FORMAT_ROOM])
{
    if (decimals == 0)
        return cell_integer(value);
    *format_scaled(text, value, decimals) = '\0';
    return cell_text(text);
}

void presentation_add_corners(Presentation *presentation, const NumberedCorners *corners)
{
    const PointSet *set = presentation->set;
    for (size_t i = 0; i < corners->count; i++) {
        int64_t number = corners->items[i].number;
        Point corner = corners->items[i].at;
        char texts[2][FORMAT_ROOM];
        Cell cells[] = {
            cell_integer(number + 1), coordinate_cell(corner.x, set->decimals, texts[0]),
            coordinate_cell(set->image ? -corner.y : corner.y, set->decimals, texts[1])};
        Spot place = place_of_point(set, corner);
        Shape shape = {SHAPE_POINT, 1, &(Ring){.count = 1}, .spots = &place};
        table_add(presentation->table, (uint64_t)number, cells, &shape);
    }
}

void presentation_add_measures(Presentation *presentation, int64_t corners, Hull hull,
                               const SetMeasures *measures)
{
    const PointSet *set = presentation->set;
    int decimals = set->image ? PIXEL_DECIMALS : MATHULL_DECIMALS_OF_DOUBLE;
    Cell cells[MEASURE_COUNT] = {cell_integer(corners),
                                 cell_real(measures->area, decimals),
                                 cell_real(measures->diameter, decimals),
                                 cell_real(measures->rectangle.area, decimals),
                                 cell_real(measures->rectangle.length, decimals),
                                 cell_real(measures->rectangle.width, decimals),
                                 cell_real(measures->angle, ANGLE_DECIMALS),
                                 cell_real(measures->circle.centre.x, decimals),
                                 cell_real(measures->circle.centre.y, decimals),
                                 cell_real(measures->circle.radius, decimals)};
    SpotArray vertices = {0};
    trace_form(set, hull, measures, presentation->options->form, &vertices);
    ShapeKind kind = vertices.count > 2   ? SHAPE_POLYGON
                     : vertices.count > 1 ? SHAPE_LINE
                                          : SHAPE_POINT;
    Shape shape = {kind, 1, &(Ring){.count = vertices.count}, .spots = vertices.items};
    table_add(presentation->table, 0, cells, hull.count ? &shape : NULL);
    array_free(&vertices);
}

void presentation_close(Presentation *presentation)
{
    picture_close(&presentation->drawing.picture);
    table_close(&presentation->table);
    georef_close(&presentation->georef);
}

/* Lays the figures over another image. Its samples may all differ, so that a row of its tiles makes
 * far more runs than memory should hold. So the figures' runs are filed by window, and the image is
 * then read in windows of whole tiles; those without a figure not at all. */
#ifndef FIGURES_VALUES_WINDOWS_H
#define FIGURES_VALUES_WINDOWS_H

#include "figures/labels/figure_run.h"
#include "figures/values/sample_sums.h"

/* Zeroed, it may be freed. It must not move. */
typedef struct {
    const Request *request;
    const Image *image;
    Selection selection; /* all valid samples of the band */
    Box place;           /* of the image, in the pixels of the figures */
    Point corner, size;  /* of the windows' lattice; the corner lies at or before the image's */
    GroupSpool runs;
} ValueWindows;

/* Refuses an image that does not fit. Free the windows whatever this returns. */
bool windows_open(ValueWindows *windows, const Request *request, const mathull_values *values);

void windows_add_labels(ValueWindows *windows, const LabelRow *row);

/* After the last row. Not collective. */
void windows_read(ValueWindows *windows, SampleSummer *summer);

void windows_free(ValueWindows *windows);

#endif

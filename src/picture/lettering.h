/* Boxes and text on the finished picture, in its own pixels. What lies outside is clipped. */
#ifndef PICTURE_LETTERING_H
#define PICTURE_LETTERING_H

#include "picture/picture.h"

/* Three bytes for each pixel: red, green and blue. */
typedef struct {
    int32_t width, height;
    uint8_t *rgb;
} Sheet;

enum { TEXT_HEIGHT = 12 }; /* of a digit */

void sheet_fill(Sheet *sheet, Box box, Colour colour);

/* There are digits, small letters, commas, full stops and colons. Anything else is a space. `top`
 * is that of a digit. */
void sheet_write(Sheet *sheet, int32_t left, int32_t top, const char *text, Colour colour);
int32_t text_width(const char *text);

#endif

#include "picture/picture.h"

/* Eleven hues in three shades, so that few neighbours share a colour. */
Colour picture_colour(uint64_t number)
{
    static const Colour palette[] = {0x4cc9f0, 0xf4a261, 0x80d46b, 0xef6f9c, 0xffd45e, 0x9d8df1,
                                     0x2ec4b6, 0xf0705a, 0x5b9bf8, 0xc5dc5a, 0xd484e8};
    static const Colour sixteenths[] = {16, 14, 12};
    Colour hue = palette[number % COUNT_OF(palette)];
    Colour shade = sixteenths[number % COUNT_OF(sixteenths)];
    return ((hue & 0xff00ff) * shade / 16 & 0xff00ff) | ((hue & 0xff00) * shade / 16 & 0xff00);
}

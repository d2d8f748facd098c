/* Nodata values and scales, from the texts in which files note them. No locale matters. */
#ifndef IMAGE_SOURCE_NOTES_H
#define IMAGE_SOURCE_NOTES_H

#include "image/source/source.h"

/* The finite number that the text starts with, or else the fallback. */
double noted_number(const char *text, double fallback);

/* Both leave a text that strtod reads. The second takes the first word that was written, and
 * shortens a number of hundreds of digits. */
void nodata_print(char nodata[NODATA_SIZE], double value);
void nodata_spell(char nodata[NODATA_SIZE], const char *written);

/* Finishes the notes of a source that has one for each band. Either text may be NULL: the user's
 * value for all bands, and GDAL's NODATA_VALUES. */
void notes_settle(Source *source, const char *given_nodata, const char *joint_nodata);

#endif

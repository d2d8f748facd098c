/* Names of images that are no paths: addresses on servers, and GDAL's own ways to name a raster. */
#ifndef IMAGE_SOURCE_ADDRESS_H
#define IMAGE_SOURCE_ADDRESS_H

#include "base/buffer.h"

/* Such as https://..., /vsizip/... or NETCDF:"a.nc":rain. Only the spelling counts. */
bool address_is_gdals(const char *name);
bool address_is_remote(const char *name);

/* Appends the name with https://, s3:// and the like turned into GDAL's /vsi prefixes. */
bool address_spell_for_gdal(const char *name, Buffer *spelled, Status *status);

/* GDAL also quotes the ends of addresses, which no longer look like one. This removes them, and
 * leaves one line. */
void address_hide_in_complaint(const char *name, char *complaint);

#endif

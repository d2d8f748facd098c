/* Every rank writes its own tiles. The root learns only their places, for the directories. */
#ifndef RASTER_OUT_TILE_WRITER_H
#define RASTER_OUT_TILE_WRITER_H

#include "raster_out/tile_planes.h"

/* Collective, after tile_planes_finish. */
void tiles_write(TilePlanes *planes, OutFile *file);

#endif

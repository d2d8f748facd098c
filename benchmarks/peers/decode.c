/* Decodes a file and does nothing with it:  decode IMAGE */
#include "tiles.h"

int main(int argc, char **argv)
{
    if (argc < 2)
        return EXIT_FAILURE;
    Tiles tiles = tiles_open(argv[1]);
    while (tiles_next(&tiles))
        continue;
    return EXIT_SUCCESS;
}

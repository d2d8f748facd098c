/* Squares in a scene, by their definitions. */
#ifndef SUPPORT_SQUARES_H
#define SUPPORT_SQUARES_H

#include "support/scene.h"

/* Figure 1 of Jenq and Sahni, for scene_from_text. */
#define JENQ_SAHNI_FIGURE_1 \
    "###..... .####... ..#####. ...##### .####### .####.## ..###... ..####.."

/* The largest square from (x, y) whose pixels all have that pixel's value; 0 on the background. */
int square_side_at(const Scene *scene, int x, int y);

/* For each pixel, row by row. */
typedef struct {
    int *sides;
    bool *is_maximal;
    int64_t count; /* of maximal squares */
} SceneSquares;

SceneSquares scene_squares(const Scene *scene);
void scene_squares_free(SceneSquares *squares);

/* Of up to this size, with the values 0 to `classes`: noise, blobs, or a full scene with flaws. */
Scene scene_for_squares(int most_width, int most_height, int classes, uint64_t *seed);

#endif

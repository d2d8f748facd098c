// The main job from OpenCV's parts, 8-connected and on one thread:  opencv IMAGE LOW HIGH
// Each figure's outer contour is traced within its own box, which needs no hierarchy of contours.
#include "tiles.h"

#include <cstdio>
#include <opencv2/imgproc.hpp>
#if CV_VERSION_MAJOR >= 5
#include <opencv2/geometry.hpp>
#endif

static cv::Mat read_mask(const char *path, int low, int high)
{
    Tiles tiles = tiles_open(path);
    cv::Mat mask(tiles.height, tiles.width, CV_8U);
    while (tiles_next(&tiles)) {
        cv::Rect place(tiles.left, tiles.top, std::min(tiles.tile_width, tiles.width - tiles.left),
                       std::min(tiles.tile_height, tiles.height - tiles.top));
        cv::inRange(cv::Mat(place.size(), CV_8U, tiles.pixels, tiles.tile_width), low, high,
                    mask(place));
    }
    return mask;
}

static void print_figure(const cv::Mat &labels, int label, const cv::Mat &stats)
{
    const int *own = stats.ptr<int>(label);
    cv::Rect box(own[cv::CC_STAT_LEFT], own[cv::CC_STAT_TOP], own[cv::CC_STAT_WIDTH],
                 own[cv::CC_STAT_HEIGHT]);
    std::vector<std::vector<cv::Point>> outer;
    cv::findContours(labels(box) == label, outer, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
    std::vector<cv::Point> hull;
    cv::convexHull(outer[0], hull);
    cv::Point2f centre;
    float radius;
    cv::minEnclosingCircle(hull, centre, radius);
    printf("%d,%d,%d,%g,%g,%g,%g\n", own[cv::CC_STAT_AREA], box.x, box.y,
           cv::arcLength(outer[0], true), cv::contourArea(hull), cv::minAreaRect(hull).size.area(),
           radius);
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return EXIT_FAILURE;
    fputs("OpenCV " CV_VERSION "\n", stderr);
    cv::setNumThreads(1);
    cv::Mat labels, stats, centroids;
    int count = cv::connectedComponentsWithStats(read_mask(argv[1], atoi(argv[2]), atoi(argv[3])),
                                                 labels, stats, centroids, 8);
    puts("pixels,min_col,min_row,perimeter,hull_area,rect_area,circle_radius");
    for (int label = 1; label < count; label++)
        print_figure(labels, label, stats);
}

/* One rank's part of mathull_info, which api/ runs on processes or threads. */
#ifndef INFO_INFO_H
#define INFO_INFO_H

#include <mathull/info.h>

mathull_code info_run(mathull_context *context, const mathull_image *image,
                      const mathull_selection *selection, const mathull_info_options *options,
                      mathull_image_info **info);

#endif

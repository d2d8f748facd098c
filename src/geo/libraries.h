/* PROJ and libgeotiff, loaded when they are first needed. With all that they bring along, they take
 * twice as long to load as the rest of the program, on every rank, and most jobs never call them.
 */
#ifndef GEO_LIBRARIES_H
#define GEO_LIBRARIES_H

#include "base/status.h"

#include <geo_normalize.h>
#include <geo_simpletags.h>
#include <geo_tiffp.h>
#include <proj.h>
#include <proj_experimental.h>

#define PROJ_FUNCTIONS(X)          \
    X(as_proj_string)              \
    X(as_projjson)                 \
    X(as_wkt)                      \
    X(clone)                       \
    X(context_create)              \
    X(context_destroy)             \
    X(context_get_database_path)   \
    X(context_set_enable_network)  \
    X(create)                      \
    X(create_crs_to_crs_from_pj)   \
    X(create_from_database)        \
    X(crs_alter_cs_angular_unit)   \
    X(crs_alter_cs_linear_unit)    \
    X(crs_demote_to_2D)            \
    X(crs_get_coordinate_system)   \
    X(crs_get_geodetic_crs)        \
    X(crs_get_sub_crs)             \
    X(cs_get_axis_info)            \
    X(destroy)                     \
    X(ellipsoid_get_parameters)    \
    X(errno_reset)                 \
    X(get_ellipsoid)               \
    X(get_id_auth_name)            \
    X(get_id_code)                 \
    X(get_name)                    \
    X(get_source_crs)              \
    X(get_type)                    \
    X(is_crs)                      \
    X(is_equivalent_to_with_ctx)   \
    X(log_func)                    \
    X(normalize_for_visualization) \
    X(trans)

#define GEOTIFF_FUNCTIONS(X)    \
    X(GTIFAttachPROJContext)    \
    X(GTIFFree)                 \
    X(GTIFFreeMemory)           \
    X(GTIFGetDatumInfoEx)       \
    X(GTIFGetDefn)              \
    X(GTIFGetEllipsoidInfoEx)   \
    X(GTIFGetGCSInfoEx)         \
    X(GTIFGetPMInfoEx)          \
    X(GTIFGetUOMAngleInfoEx)    \
    X(GTIFGetUOMLengthInfoEx)   \
    X(GTIFNewWithMethodsEx)     \
    X(GTIFSetSimpleTagsMethods) \
    X(ST_Create)                \
    X(ST_Destroy)               \
    X(ST_SetKey)

/* NOLINTBEGIN(bugprone-macro-parentheses): they declare members */
#define PROJ_MEMBER(name) __typeof__(proj_##name) *name;
#define GEOTIFF_MEMBER(name) __typeof__(name) *name;
/* NOLINTEND(bugprone-macro-parentheses) */

/* proj->create is PROJ's proj_create, and so on. */
typedef struct {
    PJ_CONTEXT *context; /* silent, and off the network */
    void *handle;
    PROJ_FUNCTIONS(PROJ_MEMBER)
    GEOTIFF_FUNCTIONS(GEOTIFF_MEMBER)
} Proj;

/* NULL after a failure. */
Proj *libraries_open(Status *status);

/* Accepts NULL. The code stays loaded for the next time. */
void libraries_close(Proj *proj);

#endif

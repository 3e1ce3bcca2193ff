/* The structured method for high dimension. structured/track.hpp describes a track. */
#ifndef NVWF_STRUCTURED_H
#define NVWF_STRUCTURED_H

#include "nvwf/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The handles are formulas, or 0 where structured/problem.hpp allows that. They and the geometry
 * must outlive the track. `center` and `half` have the geometry's dimension. */
NVWF_API int nvwf_track_create(nvwf_handle geometry, nvwf_handle coefficients, nvwf_handle drift,
                               nvwf_handle reaction, nvwf_handle value, nvwf_handle factor,
                               nvwf_handle source_gradient, nvwf_handle value_gradient,
                               double level, const double* center, const double* half,
                               int dimension, const double* recurrence, int recurrence_count,
                               int cone, const double* edge_times, int time_count,
                               const double* edge_weights, int weight_count, int family,
                               long long seed, int threads, nvwf_handle ranks, nvwf_handle* track);
NVWF_API void nvwf_track_destroy(nvwf_handle track);

NVWF_API int nvwf_track_advance(nvwf_handle track, double goal);
/* The relative error by volume, and then at all depths. */
NVWF_API int nvwf_track_estimate(nvwf_handle track, double* two);

/* Gives the state's size, and writes the state if it fits. */
NVWF_API int nvwf_track_save(nvwf_handle track, double* state, int capacity, int* size);
NVWF_API int nvwf_track_load(nvwf_handle track, const double* state, int size);

#ifdef __cplusplus
}
#endif
#endif

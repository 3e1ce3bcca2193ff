/* Problems as rows, and the trainers that minimise their residuals. */
#ifndef NVWF_TRAINING_H
#define NVWF_TRAINING_H

#include "nvwf/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The places in `sampling`. RowSpec, in shared/rows.hpp, says what each means. */
enum {
  NVWF_FORMULATION,
  NVWF_STENCIL,
  NVWF_FIXED_RADII,
  NVWF_MATRIX,
  NVWF_HAS_FLUX,
  NVWF_INTERIOR_ROWS,
  NVWF_BOUNDARY_ROWS,
  NVWF_INTERFACE_ROWS,
  NVWF_PAIRS,
  NVWF_SOURCE_PAIRS,
  NVWF_FLUX_PAIRS,
  NVWF_HALVES,
  NVWF_VARIANCE_WEIGHT,
  NVWF_H_LARGEST,
  NVWF_H_RATIO,
  NVWF_H_EXPONENT,
  NVWF_SOURCE_SHARE,
  NVWF_EDGE_SHARE,
  NVWF_NORMAL_STEP,
  NVWF_VALUE_WEIGHT,
  NVWF_FLUX_WEIGHT,
  NVWF_SAMPLING_SIZE
};

/* `shapes` holds the domain and then the regions, and `formulas` one handle or 0 for each Slot.
 * They must outlive the problem, and the problem its trainers. */
NVWF_API int nvwf_problem_create(const nvwf_handle* shapes, int shape_count,
                                 const nvwf_handle* formulas, int formula_count,
                                 const double* sampling, int sampling_count, const double* sources,
                                 int source_numbers, const double* input_scales,
                                 int input_scale_count, long long seed, nvwf_handle* problem);
NVWF_API void nvwf_problem_destroy(nvwf_handle problem);

/* Adam on the CPU. `ranks` is 0 for a single process. */
NVWF_API int nvwf_adam_create(nvwf_handle problem, const int* architecture, const float* scales,
                              int threads, int mixed_precision, nvwf_handle ranks,
                              nvwf_handle* trainer);

/* These serve the Adam trainer of any back end. `moments` has 2 * count values, or is null. */
NVWF_API void nvwf_adam_destroy(nvwf_handle trainer);
NVWF_API int nvwf_adam_load(nvwf_handle trainer, const float* parameters, const float* moments,
                            int count);
NVWF_API int nvwf_adam_store(nvwf_handle trainer, float* parameters, float* moments, int count);
NVWF_API int nvwf_adam_step(nvwf_handle trainer, long long step, float rate, float beta1,
                            float beta2, float epsilon, float slope);
/* The mean loss since the last call, then the seconds so far in the network and on rows. */
NVWF_API int nvwf_adam_read(nvwf_handle trainer, double* three);

/* Levenberg-Marquardt in float64. Its parameters are the network's and then the features'. Every
 * `period` steps it keeps about one in `candidates` of the problem's rows. */
NVWF_API int nvwf_newton_create(nvwf_handle problem, const int* architecture, const float* scales,
                                int threads, int candidates, int period, nvwf_handle ranks,
                                nvwf_handle* trainer);
NVWF_API void nvwf_newton_destroy(nvwf_handle trainer);
/* `state` holds the parameters, those at which the rows were chosen, and the damping. A step
 * updates it in place, and gives the loss before and after. */
NVWF_API int nvwf_newton_step(nvwf_handle trainer, long long step, double* state, int state_count,
                              double* two);
/* The change of parameters that solves the linearised problem on that step's rows, with the given
 * damping relative to the matrix. `four` gets what it leaves: each class's loss, and the imbalance.
 */
NVWF_API int nvwf_newton_correction(nvwf_handle trainer, long long step, const double* parameters,
                                    int count, double damping, double* change, double* four);

#ifdef __cplusplus
}
#endif
#endif

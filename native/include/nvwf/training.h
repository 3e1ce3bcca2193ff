/* Problems as rows, and the trainers that minimise their residuals. */
#ifndef NVWF_TRAINING_H
#define NVWF_TRAINING_H

#include "nvwf/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How a step's rows are drawn and weighted, in the solver's units. */
struct nvwf_sampling {
  int formulation; /* a Formulation of shared/rows.hpp */
  int stencil;     /* a Stencil of shared/rows.hpp */
  int fixed_radii; /* shells of the fixed stencil */
  int matrix;      /* whether diffusion has d * d values */
  int has_flux;    /* whether some boundary condition has a flux */
  int grid;        /* whether the inputs are mixed, for a first layer that Adam leaves as it is */

  /* Unless this is 0, the last input is it times the squared length of x, less 1. */
  double radial_scale;

  /* In a step, over all ranks. */
  int interior_rows;
  int boundary_rows;
  int interface_rows;

  /* Pairs of points for each centre, in 1 or 2 independent halves. */
  int pairs;
  int source_pairs;
  int flux_pairs;
  int halves;
  double variance_weight; /* the share of the estimate's variance that stays in the loss */

  double h;            /* the largest test radius */
  double h_ratio;      /* of the largest radius to the least */
  double h_exponent;   /* a row of radius r is scaled by (r / h) to this power */
  double source_share; /* of the centres, drawn near singular sources */
  double edge_share;   /* of the centres, drawn near the boundary */
  double normal_step;  /* of the one-sided difference for a flux */
  double value_weight; /* of equal values across an interface */
  double flux_weight;  /* of equal fluxes across an interface */
};

/* A formula's handle, or 0 if it is absent. Slot, in shared/rows.hpp, gives the outputs of each. */
struct nvwf_row_formulas {
  nvwf_handle factor;
  nvwf_handle load;
  nvwf_handle coefficients;
  nvwf_handle row_scale;
  nvwf_handle flux_factor;
  nvwf_handle condition;
  nvwf_handle features;
};

/* `shapes` holds the domain and then the regions. They and the formulas must outlive the problem,
 * and the problem its trainers. The two structs are copied. */
NVWF_API int nvwf_problem_create(const nvwf_handle* shapes, int shape_count,
                                 const struct nvwf_row_formulas* formulas,
                                 const struct nvwf_sampling* sampling, const double* sources,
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

/* Moves a QStep network's output layer, in `parameters`, to the least loss on the rows of `steps`
 * steps. It runs on the CPU and needs BLAS. */
NVWF_API int nvwf_fit_output(nvwf_handle problem, const int* architecture, const float* scales,
                             long long first_step, int steps, int threads, nvwf_handle ranks,
                             float* parameters, int count);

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

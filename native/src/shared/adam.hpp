// The constants of one Adam update.
#pragma once

namespace nvwf {

// With m and v the running means of g and g * g, an update is
//   parameter -= rate * m / (sqrt(v) + epsilon).
// `rate` already holds the bias corrections. QStep's latent hidden weights are then clipped to [-1,
// 1].
struct AdamStep {
  float rate;

  float beta1;
  float beta2;
  float epsilon;
};

}  // namespace nvwf

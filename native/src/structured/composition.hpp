// v = z[0] + N(z[1], ..., z[K]), where each z is a sparse polynomial and N is a small Tanh network.
// With K = 0 it is a polynomial.
//
// The network is only ever evaluated. Under the map z, a row's operator becomes one in K
// dimensions, with the diffusion grad z[k] . grad z[l] and the operator of z[k] as its drift. The
// row is the fixed stencil of that operator: K^2 + K + 1 points, whatever the dimension.
#pragma once

#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "cpu/smooth_network.hpp"
#include "structured/family.hpp"
#include "structured/polynomials.hpp"
#include "structured/rows.hpp"

namespace nvwf::structured {

constexpr int kMostInputs = 8;

// A term of z[input].
struct Link {
  int input;
  Term term;
  // From 1, a singular function that multiplies the term. In a network's input it stands alone.
  int singular = 0;

  bool operator<(const Link& other) const {
    return std::tie(input, singular, term) < std::tie(other.input, other.singular, other.term);
  }
};

// The parameters are the network's, and then a coefficient for each link.
class Composition final : public Family {
 public:
  // Without a network it starts with the products of the axes that interact in the data. With one,
  // the inputs start as the squared distances from the domain's centres, and the directions in
  // which the data vary.
  Composition(const Context& context, bool with_network, Random random);

  void evaluate(const double* at, Block& block, int task) override;
  void differentiate(const double* at, const Block& block, int task, double* jacobian) override;
  WeightLists directions() const override;
  bool is_linear() const override { return inputs_ == 0; }
  double row_work(bool remembered) const override;
  int room() const override;
  double grow(Rows& rows, double misfit, Random random) override;
  void save(std::vector<double>& state) const override;
  void load(StateReader& state) override;

 private:
  struct Workspace {
    Table table;
    std::vector<Lanes> gradients;  // [input - 1][axis]
    // z[k] and the operator's derivative terms of it, for each k; then the diffusion in z.
    std::vector<Lanes> moments;
    std::optional<cpu::SmoothNetwork> network;
    std::vector<Lanes> weights;  // of the stencil's points
    std::vector<Lanes> values;   // of the network there
    // For each k, the operator that takes a change of z[k] to that of the weighted residual.
    std::vector<Operator> pullbacks;
  };

  // composition.cpp
  NetworkShape shape() const;
  int network_size() const;
  int stencil_points(bool interior) const { return interior ? inputs_ * (inputs_ + 1) + 1 : 1; }
  void prepare(int spare_degrees = 0);
  Dual applied(const Operator& op, const Link& link, const Block& block, const Table& table) const;
  void take_moments(const double* at, const Block& block, Workspace& work) const;
  Lanes run_network(const double* at, const Block& block, double h, Workspace& work) const;
  void run_backward(const double* at, const Block& block, Workspace& work) const;
  void pull_back(const double* at, const Block& block, Workspace& work) const;
  Lanes column(const Link& link, const Block& block, const Workspace& work) const;

  // composition_start.cpp
  int add_weights(std::vector<double> weights);
  void add_input(const std::vector<std::pair<Link, double>>& terms, const Context& context,
                 Random random);
  bool promote(const Context& context, Random random);
  void widen(int width, Random random);

  // composition_growth.cpp
  Lanes open_columns(const Block& block, Workspace& work) const;
  std::vector<double> correlations(Rows& rows, const std::vector<Link>& terms);

  // composition_candidates.cpp
  static std::vector<int> largest(std::vector<double> scores, int most);
  std::vector<Link> successors(const std::vector<Link>& links) const;
  std::vector<Link> promising_pairs(Rows& rows, int most, double* work);
  std::vector<Link> neighbours(int most) const;
  std::vector<Link> singles() const;
  std::vector<Link> rest_of_quadratic() const;

  const Problem& problem_;
  int inputs_ = 0;
  int width_ = 0;
  int degree_ = 0;
  WeightLists weights_;
  // The inputs' first terms, whose coefficients stay fixed.
  std::vector<Link> seeds_;
  std::vector<double> seed_coefficients_;
  std::vector<Link> links_;
  std::vector<Workspace> workspaces_;
};

}  // namespace nvwf::structured

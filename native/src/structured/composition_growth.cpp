// How a composition grows: it drops the terms that do nothing, takes in those that the residual
// correlates with, and widens its network.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "structured/composition.hpp"

namespace nvwf::structured {
namespace {

constexpr int kMostWidth = 36;
constexpr int kMostNetworkLinks = 1500;

// Keeps the gains of one kind of term alone: those of the same input and degrees that gain most
// together. Rival kinds explain the same residual, and would leave a network a maze of minima.
void keep_best_kind(const std::vector<Link>& links, int dimension, std::vector<double>& gains) {
  const auto kind_of = [&](std::size_t k) {
    Link kind = links[k];
    for (auto& factor : kind.term) {
      factor.first = std::min(factor.first, 0);
    }
    std::sort(kind.term.begin(), kind.term.end());
    return kind;
  };
  std::map<Link, double> totals;
  for (std::size_t k = 0; k < links.size(); ++k) {
    // A sum over the axes does the work of many terms.
    totals[kind_of(k)] += (is_sum(links[k].term) ? 1.5 : 1) * gains[k];
  }
  double best = 0;
  for (const auto& total : totals) {
    best = std::max(best, total.second);
  }
  for (std::size_t k = 0; k < links.size(); ++k) {
    const Link kind = kind_of(k);
    // Of an input's terms in one axis, the weak ones come along while they are few.
    const bool along =
        kind.input > 0 && kind.term.size() == 1 && !is_sum(kind.term) && dimension <= 64;
    gains[k] = totals[kind] < best || best == 0 ? 0 : std::max(gains[k], along ? 1e-6 * best : 0);
  }
}

}  // namespace

int Composition::room() const {
  const int links = static_cast<int>(links_.size());
  if (const int rest = static_cast<int>(rest_of_quadratic().size()); rest > 0) {
    return rest;
  }
  return std::min(std::max(is_linear() ? 192 : 64, 2 * links / 3),
                  std::max((is_linear() ? kMostUnknowns : kMostNetworkLinks) - links, 0));
}

// After `evaluate`: readies the workspace for `column`, and returns the weighted residual.
Lanes Composition::open_columns(const Block& block, Workspace& work) const {
  if (inputs_ > 0) {
    run_backward(parameters.data(), block, work);
  }
  pull_back(parameters.data(), block, work);
  return block.weight * block.residual;
}

// For each term, with J its column and r the residual: the sums of r J, (r J)^2 and J^2. Then the
// sum of r^2. The network can shift and scale its inputs by itself, so J is taken without the part
// that would do so.
std::vector<double> Composition::correlations(Rows& rows, const std::vector<Link>& terms) {
  const auto shift_and_scale = [&](const Block& block, const Workspace& work) {
    std::vector<Lanes> columns(2 * (inputs_ + 1));
    for (std::size_t k = 0; k < seeds_.size(); ++k) {
      const bool shifts = seeds_[k].term.empty() && seeds_[k].singular == 0;
      columns[2 * seeds_[k].input + (shifts ? 0 : 1)] +=
          seed_coefficients_[k] * column(seeds_[k], block, work);
    }
    return columns;
  };
  // Two numbers for each term, and then three of a Gram matrix for each input.
  const std::size_t grams = 2 * terms.size();
  std::vector<double> parts(grams + 3 * (inputs_ + 1));
  if (inputs_ > 0) {
    parts = rows.sum(parts.size(), [&](const Block& block, int task, double* sum) {
      open_columns(block, workspaces_[task]);
      const std::vector<Lanes> own = shift_and_scale(block, workspaces_[task]);
      for (const Link& link : terms) {
        const Lanes values = link.input > 0 ? column(link, block, workspaces_[task]) : 0;
        *sum++ += (values * own[2 * link.input]).sum();
        *sum++ += (values * own[2 * link.input + 1]).sum();
      }
      for (std::size_t k = 0; k < own.size(); k += 2) {
        *sum++ += (own[k] * own[k]).sum();
        *sum++ += (own[k] * own[k + 1]).sum();
        *sum++ += (own[k + 1] * own[k + 1]).sum();
      }
    });
  }
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const double* g = &parts[grams + 3 * terms[k].input];
    const double determinant = g[0] * g[2] - g[1] * g[1];
    const double inverse = determinant > 0 ? 0.999 / determinant : 0;
    const double a = parts[2 * k];
    const double b = parts[2 * k + 1];
    parts[2 * k] = (g[2] * a - g[1] * b) * inverse;
    parts[2 * k + 1] = (g[0] * b - g[1] * a) * inverse;
  }
  return rows.sum(3 * terms.size() + 1, [&](const Block& block, int task, double* sum) {
    const Lanes residual = open_columns(block, workspaces_[task]);
    const std::vector<Lanes> own = shift_and_scale(block, workspaces_[task]);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const int input = terms[k].input;
      Lanes values = column(terms[k], block, workspaces_[task]);
      if (input > 0) {
        values = values - parts[2 * k] * own[2 * input] - parts[2 * k + 1] * own[2 * input + 1];
      }
      const Lanes products = residual * values;
      *sum++ += products.sum();
      *sum++ += (products * products).sum();
      *sum++ += (values * values).sum();
    }
    *sum += (residual * residual).sum();
  });
}

double Composition::grow(Rows& rows, double misfit, Random random) {
  const int room = this->room();
  const int old = static_cast<int>(links_.size());
  if (const std::vector<Link> rest = rest_of_quadratic(); !rest.empty()) {
    links_.insert(links_.end(), rest.begin(), rest.end());
    parameters.resize(links_.size());
    prepare();
    return 0;
  }
  double work = 0;
  prepare(2);
  std::vector<Link> all = links_;
  std::set<Link> seen(all.begin(), all.end());
  for (const auto& some :
       {singles(), neighbours(12 * room + 256), promising_pairs(rows, old + room, &work)}) {
    std::copy_if(some.begin(), some.end(), std::back_inserter(all),
                 [&](const Link& link) { return seen.insert(link).second; });
  }
  const std::vector<double> sums = correlations(rows, all);
  work += (is_linear() ? 1 : 2) * rows.count() *
          (row_work(false) + 4.0 * static_cast<double>(all.size()));

  // A polynomial can afford terms that only chance suggests, since it is solved in one step.
  const double significant = is_linear() ? 4 : 2 * std::log(static_cast<double>(all.size()));
  std::vector<double> gains(all.size());
  for (std::size_t k = old; k < all.size(); ++k) {
    const double square = sums[3 * k] * sums[3 * k];
    gains[k] = square > significant * sums[3 * k + 1] ? square / sums[3 * k + 2] : 0;
  }
  if (!is_linear()) {
    keep_best_kind(all, problem_.dimension(), gains);
  }
  const std::vector<double> coefficients(parameters.end() - old, parameters.end());
  const double noise = sums.back() / rows.count();
  parameters.resize(network_size());
  links_.clear();
  std::vector<Link> strong;
  for (int k = 0; k < old; ++k) {
    // A coefficient of zero has had no fit yet.
    const double effect = coefficients[k] * coefficients[k] * sums[3 * k + 2];
    if (all[k].term.empty() || coefficients[k] == 0 || effect > 3 * noise) {
      links_.push_back(all[k]);
      parameters.push_back(coefficients[k]);
    }
    if (effect > 40 * noise) {
      strong.push_back(all[k]);
    }
  }
  const int kept = static_cast<int>(links_.size());
  std::set<Link> taken(all.begin(), all.begin() + old);
  const auto take = [&](const Link& link, int most) {
    const bool fits = static_cast<int>(links_.size()) < kept + most && taken.insert(link).second;
    if (fits) {
      links_.push_back(link);
      parameters.push_back(0);
    }
    return fits;
  };
  for (const Link& link : successors(strong)) {
    take(link, 2 * room / 3);
  }
  double explained = 0;
  for (const int k : largest(gains, room + old)) {
    explained += gains[k] > 0 && take(all[k], room) ? gains[k] / sums.back() : 0;
  }
  if (!is_linear() && explained < 0.15 && !(misfit > 0.03 && promote(rows.context(), random))) {
    widen(std::min(width_ + 2 + width_ / 4, std::max(width_, kMostWidth)), random);
  }
  prepare();
  return work;
}

}  // namespace nvwf::structured

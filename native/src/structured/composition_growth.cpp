// How a composition grows: it drops the terms that do nothing, takes in those that the residual
// correlates with, and widens its network.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "host/blas.hpp"
#include "structured/composition.hpp"

namespace nvwf::structured {
namespace {

constexpr int kMostWidth = 36;
constexpr int kMostNetworkLinks = 1500;
constexpr std::size_t kMostFactors = 6;
// All pairs of axes are searched up to this many polynomials, which bounds that quadratic cost.
constexpr int kMostPaired = 1024;
// Up to this dimension a term may take in any axis, and above it only a neighbour of its own.
constexpr int kFewAxes = 12;

// The term with `axis` raised by `degrees`.
Term raised(Term term, int axis, int degrees) {
  auto at = std::lower_bound(term.begin(), term.end(), std::pair{axis, 0});
  if (at == term.end() || at->first != axis) {
    at = term.insert(at, {axis, 0});
  }
  at->second += degrees;
  return term;
}

// The indices of the `most` largest scores, the largest first.
std::vector<int> largest(std::vector<double> scores, int most) {
  std::replace_if(
      scores.begin(), scores.end(), [](double score) { return std::isnan(score); }, 0.0);
  std::vector<int> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  const auto end = order.begin() + std::min(static_cast<int>(order.size()), most);
  std::partial_sort(order.begin(), end, order.end(), [&](int a, int b) {
    return scores[a] != scores[b] ? scores[a] > scores[b] : a < b;
  });
  return {order.begin(), end};
}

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

// The terms of one axis that continue these, with the same parity. The operator's columns of such
// terms are so far from orthogonal that a wave's explain little until all are there. There are none
// once a quarter of the links join several axes, since those then need the room.
std::vector<Link> successors(const std::vector<Link>& links, int most_degree) {
  std::vector<Link> found;
  const std::size_t joint = std::count_if(links.begin(), links.end(),
                                          [](const Link& link) { return link.term.size() > 1; });
  for (int degrees = 2; degrees <= 6 && 4 * joint < links.size(); degrees += 2) {
    for (Link link : links) {
      if (link.term.size() == 1 && link.term[0].second + degrees <= most_degree) {
        link.term[0].second += degrees;
        found.push_back(link);
      }
    }
  }
  return found;
}

}  // namespace

// The terms of total degree 2 at most that a polynomial lacks, once it has so many pairs that the
// rest will follow. The last of a dense form are too small to find a few at a time.
std::vector<Link> Composition::rest_of_quadratic() const {
  const int d = problem_.dimension();
  const auto pairs = std::count_if(links_.begin(), links_.end(), [](const Link& link) {
    return link.term.size() == 2 && link.term[0].second + link.term[1].second == 2;
  });
  const auto others = static_cast<int>(links_.size() - pairs);
  if (!is_linear() || pairs < std::max(4 * d, others) ||
      others + product(d, d + 3) / 2 > kMostUnknowns) {
    return {};
  }
  const std::set<Link> present(links_.begin(), links_.end());
  std::vector<Link> missing;
  for (int i = 0; i < d; ++i) {
    for (int j = i - 1; j < d; ++j) {
      const Link link = {0, j < i ? Term{{i, 1}} : raised({{i, 1}}, j, 1)};
      if (present.count(link) == 0) {
        missing.push_back(link);
      }
    }
  }
  return 4 * missing.size() > links_.size() ? missing : std::vector<Link>{};
}

int Composition::room() const {
  const int links = static_cast<int>(links_.size());
  if (const int rest = static_cast<int>(rest_of_quadratic().size()); rest > 0) {
    return rest;
  }
  return std::min(std::max(is_linear() ? 192 : 64, 2 * links / 3),
                  std::max((is_linear() ? kMostUnknowns : kMostNetworkLinks) - links, 0));
}

// Polynomials of one axis and their weighted sums, to two degrees above those in use.
std::vector<Link> Composition::singles() const {
  std::map<int, int> degrees;
  for (const std::vector<Link>* list : {&seeds_, &links_}) {
    for (const Link& link : *list) {
      for (const auto& [axis, degree] : link.term) {
        degrees[axis] = std::max(degrees[axis], degree);
      }
    }
  }
  std::vector<Link> found;
  for (int axis = -static_cast<int>(weights_.size()); axis < problem_.dimension(); ++axis) {
    for (int degree = 1; degree <= std::min(degrees[axis] + 2, degree_); ++degree) {
      for (int input = 0; input <= inputs_; ++input) {
        found.push_back({input, {{axis, degree}}});
      }
      for (int singular = 1; singular <= problem_.singular_count(); ++singular) {
        found.push_back({0, {{axis, degree}}, singular});
      }
    }
  }
  for (int singular = is_linear() ? 0 : 1; singular <= problem_.singular_count(); ++singular) {
    found.push_back({0, {}, singular});
  }
  return found;
}

// The terms one or two degrees above those in use, starting from the largest.
std::vector<Link> Composition::neighbours(int most) const {
  const int d = problem_.dimension();
  std::vector<double> sizes;
  std::map<int, std::set<int>> partners;
  for (auto at = parameters.begin() + network_size(); at != parameters.end(); ++at) {
    sizes.push_back(std::fabs(*at));
  }
  const std::vector<int> order = largest(sizes, static_cast<int>(sizes.size()));
  for (const int k : order) {
    for (const auto& one : links_[k].term) {
      for (const auto& other : links_[k].term) {
        if (partners[one.first].size() < 4) {
          partners[one.first].insert(other.first);
        }
      }
    }
  }
  std::set<Link> found;
  for (const int k : order) {
    const Link& link = links_[k];
    if (is_sum(link.term) || static_cast<int>(found.size()) >= most) {
      continue;
    }
    std::set<int> axes;
    for (const auto& factor : link.term) {
      axes.insert(factor.first);
      axes.insert(partners[factor.first].begin(), partners[factor.first].end());
    }
    for (int axis = 0; axis < d && d <= kFewAxes; ++axis) {
      axes.insert(axis);
    }
    for (const int axis : axes) {
      for (int degrees = 1; degrees <= 2; ++degrees) {
        const Term term = raised(link.term, axis, degrees);
        if (term.size() <= kMostFactors &&
            std::all_of(term.begin(), term.end(), [&](auto f) { return f.second <= degree_; })) {
          found.insert({link.input, term, link.singular});
        }
      }
    }
  }
  return {found.begin(), found.end()};
}

// The products of two polynomials of degree 1 or 2 that correlate best with the residual. The
// column of p q is p L(q) + q L(p), with half of the operator's zeroth term in L, so one matrix
// product gives all the correlations.
std::vector<Link> Composition::promising_pairs(Rows& rows, int most, double* work) {
  const int d = problem_.dimension();
  const int degrees = 8 * d <= kMostPaired ? 2 : 1;
  const int n = degrees * d;
  const int inputs = n * (inputs_ + 1) <= kMostPaired ? inputs_ + 1 : 1;
  if (n > kMostPaired) {
    return {};
  }
  *work += rows.count() * (row_work(false) + inputs * n * (2 + n / 10.0));
  const std::size_t square = static_cast<std::size_t>(n) * n;
  const std::vector<double> sums =
      rows.sum(inputs * square, [&](const Block& block, int task, double* sum) {
        Workspace& space = workspaces_[task];
        const Lanes residual = open_columns(block, space);
        std::vector<Lanes> plain(n);
        std::vector<Lanes> applied(n);
        for (int input = 0; input < inputs; ++input) {
          const Operator& op = space.pullbacks[input];
          for (int k = 0; k < n; ++k) {
            const Dual p = apply(op, k % d, space.table.at(k % d, 1 + k / d));
            plain[k] = p.value;
            applied[k] = residual * (0.5 * op.zeroth * p.value + p.derivatives);
          }
          blas().dgemm(Blas::kRowMajor, Blas::kNoTranspose, Blas::kTranspose, n, n, kLanes, 1,
                       plain[0].at, kLanes, applied[0].at, kLanes, 1, sum + input * square, n);
        }
      });
  std::vector<Link> found;
  for (int input = 0; input < inputs; ++input) {
    const double* sum = &sums[input * square];
    for (int kind = 0; kind < degrees * degrees; ++kind) {
      const int p = kind / degrees;
      const int q = kind % degrees;
      std::vector<double> scores(static_cast<std::size_t>(d) * d);
      for (int i = 0; i < d; ++i) {
        for (int j = i + 1; j < d; ++j) {
          scores[i * d + j] =
              std::fabs(sum[(p * d + i) * n + q * d + j] + sum[(q * d + j) * n + p * d + i]);
        }
      }
      for (const int k : largest(scores, most)) {
        if (scores[k] > 0) {
          found.push_back({input, {{k / d, p + 1}, {k % d, q + 1}}});
        }
      }
    }
  }
  return found;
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
  // In a round domain, high degrees are huge at points that no row meets.
  if (is_linear() && problem_.is_box()) {
    for (const Link& link : successors(strong, problem_.most_degree())) {
      take(link, 2 * room / 3);
    }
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

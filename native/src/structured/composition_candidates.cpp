// The terms that a composition may take in next.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "host/blas.hpp"
#include "structured/composition.hpp"

namespace nvwf::structured {
namespace {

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

}  // namespace

// The indices of the `most` largest scores, the largest first.
std::vector<int> Composition::largest(std::vector<double> scores, int most) {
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

// The terms of one axis that continue these, with the same parity. The operator's columns of such
// terms are so far from orthogonal that a wave's explain little until all are there. There are none
// once a quarter of the links join several axes, since those then need the room.
std::vector<Link> Composition::successors(const std::vector<Link>& links) const {
  // In a round domain, high degrees are huge at points that no row meets.
  if (!is_linear() || !problem_.is_box()) {
    return {};
  }
  std::vector<Link> found;
  const std::size_t joint = std::count_if(links.begin(), links.end(),
                                          [](const Link& link) { return link.term.size() > 1; });
  for (int degrees = 2; degrees <= 6 && 4 * joint < links.size(); degrees += 2) {
    for (Link link : links) {
      if (link.term.size() == 1 && link.term[0].second + degrees <= problem_.most_degree()) {
        link.term[0].second += degrees;
        found.push_back(link);
      }
    }
  }
  return found;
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

}  // namespace nvwf::structured

// Usage: ceres_fit SETTING REPEATS MODEL FILE [MODEL FILE ...]; prints a line of JSON for each problem.
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <thread>

#include "ceres_data.h"

// `Row` gives one row's residual, and its derivatives where J is not null.
template <class Row>
class Rows : public ceres::CostFunction {
 public:
  Rows(Row row, const Data& data, int first, int count) : row_(row), data_(data), first_(first) {
    set_num_residuals(count);
    mutable_parameter_block_sizes()->push_back(data.size);
  }

  bool Evaluate(double const* const* p, double* residuals, double** jacobians) const override {
    double* J = jacobians ? jacobians[0] : nullptr;
    for (int i = 0; i < num_residuals(); i++) {
      double c[3];
      for (int k = 0; k < data_.columns; k++) c[k] = data_.At(k, first_ + i);
      residuals[i] = row_(p[0], c, J ? J + i * data_.size : nullptr);
      if (!std::isfinite(residuals[i])) return false;
    }
    return true;
  }

 private:
  Row row_;
  const Data& data_;
  int first_;
};

using Cost = std::function<ceres::CostFunction*(const Data&, int, int)>;

template <class Row>
Cost CostOf(Row row) {
  return [row](const Data& data, int first, int count) { return new Rows<Row>(row, data, first, count); };
}

const auto kPeaks = [](const double* p, const double* c, double* J) {
  const double decay = exp(-p[1] * c[0]);
  double sum = p[0] * decay;
  if (J) J[0] = decay, J[1] = -c[0] * sum;
  for (int k : {2, 5}) {
    const double u = (c[0] - p[k + 1]) / p[k + 2], bell = exp(-u * u);
    sum += p[k] * bell;
    if (J) J[k] = bell, J[k + 1] = 2 * p[k] * bell * u / p[k + 2], J[k + 2] = J[k + 1] * u;
  }
  return sum - c[1];
};

const auto kWide = [](const double* p, const double* c, double* J) {
  double sum = 0;
  for (int j = 0; j < 100; j++) {
    const double u = (c[0] - p[100 + j]) / p[200 + j], shape = 1 / (1 + u * u);
    sum += p[j] * shape;
    if (J) J[j] = shape, J[100 + j] = 2 * p[j] * u * shape * shape / p[200 + j], J[200 + j] = J[100 + j] * u;
  }
  return sum - c[1];
};

const std::map<std::string, Cost> kModels = {
    {"peaks", CostOf(kPeaks)},
    {"wide", CostOf(kWide)},
#include "nist.inc"
};

void Fit(const Cost& cost, const Data& data, const std::string& setting, int repeats) {
  const auto has = [&](const char* word) { return setting.find(word) != std::string::npos; };
  ceres::Solver::Options options;
  options.linear_solver_type = has("QR") ? ceres::DENSE_QR : ceres::DENSE_NORMAL_CHOLESKY;
  options.dense_linear_algebra_library_type = has("LAPACK") ? ceres::LAPACK : ceres::EIGEN;
  options.num_threads = has("one thread") ? 1 : std::thread::hardware_concurrency();
  options.max_num_iterations = 10000;
  options.logging_type = ceres::SILENT;
  if (has("tight")) options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = 1e-15;
  const int block = has("row by row") ? 1 : 256;
  std::vector<double> x, seconds;
  ceres::Solver::Summary summary;
  for (int repeat = 0; repeat < repeats; repeat++) {
    x = data.start;
    ceres::Problem problem;
    for (int first = 0; first < data.rows; first += block)
      problem.AddResidualBlock(cost(data, first, std::min(block, data.rows - first)), nullptr, x.data());
    seconds.push_back(TimedSolve(options, &problem, &summary));
  }
  Print(seconds, x, summary);
}

int main(int count, char** args) {
  FLAGS_minloglevel = google::GLOG_FATAL;
  for (int k = 3; k + 1 < count; k += 2) Fit(kModels.at(args[k]), Read(args[k + 1]), args[1], std::stoi(args[2]));
}

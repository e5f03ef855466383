// Reads a problem's numbers, and prints a solve's times and answer as a line of JSON.
#pragma once
#include <ceres/ceres.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <vector>

struct Data {
  int rows, columns, size;
  std::vector<double> start, values;

  double At(int column, int row) const { return values[size_t(column) * rows + row]; }
};

inline Data Read(const char* path) {
  std::ifstream file(path, std::ios::binary);
  const auto take = [&](size_t count) {
    std::vector<double> numbers(count);
    file.read(reinterpret_cast<char*>(numbers.data()), count * sizeof(double));
    return numbers;
  };
  const auto shape = take(3);
  return {int(shape[0]), int(shape[1]), int(shape[2]), take(shape[2]), take(shape[0] * shape[1])};
}

// Only ceres::Solve is timed, not the building of its problem.
inline double TimedSolve(const ceres::Solver::Options& options, ceres::Problem* problem, ceres::Solver::Summary* summary) {
  const auto started = std::chrono::steady_clock::now();
  ceres::Solve(options, problem, summary);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}

inline void Print(const std::vector<double>& seconds, const std::vector<double>& x, const ceres::Solver::Summary& summary) {
  printf("{\"seconds\":[");
  for (size_t k = 0; k < seconds.size(); k++) printf("%s%.9f", k ? "," : "", seconds[k]);
  printf("],\"x\":[");
  for (size_t k = 0; k < x.size(); k++) printf("%s%.17g", k ? "," : "", x[k]);
  printf("],\"rss\":%.17g}\n", 2 * summary.final_cost);
}

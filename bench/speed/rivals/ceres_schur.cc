// Usage: ceres_schur SETTING REPEATS MODEL FILE, where MODEL is plate or bundle; prints a line of JSON.
#include <string>
#include <thread>

#include "ceres_data.h"

struct Well {
  double dose, y;
  template <class T>
  bool operator()(const T* well, const T* slope, T* residual) const {
    if (!(well[1] > 0.0)) return false;
    residual[0] = well[0] / (1.0 + pow(well[1] / dose, slope[0])) - y;
    return true;
  }
};

struct View {
  double u, v;
  template <class T>
  bool operator()(const T* camera, const T* point, T* residuals) const {
    const T x = point[0] - camera[0], y = point[1] - camera[1], z = point[2] - camera[2];
    const T c[3] = {cos(camera[3]), cos(camera[4]), cos(camera[5])};
    const T s[3] = {sin(camera[3]), sin(camera[4]), sin(camera[5])};
    const T a = c[0] * x - s[0] * z, d = s[0] * x + c[0] * z;
    const T b = c[1] * y - s[1] * d, scale = 1000.0 / (s[1] * y + c[1] * d);
    residuals[0] = scale * (c[2] * a - s[2] * b) - u;
    residuals[1] = scale * (s[2] * a + c[2] * b) - v;
    return true;
  }
};

struct Survey {
  double place[3];
  template <class T>
  bool operator()(const T* camera, T* residuals) const {
    for (int k = 0; k < 3; k++) residuals[k] = 10.0 * (camera[k] - place[k]);
    return true;
  }
};

// LSQ lists one parameter for all groups before the next. Ceres wants the `width` parameters of a group side by side.
struct Groups {
  int first, count, width;
  int Listed(int group, int k) const { return first + k * count + group; }
  int Packed(int group, int k = 0) const { return first + group * width + k; }
};

int main(int, char** args) {
  FLAGS_minloglevel = google::GLOG_FATAL;
  const std::string setting = args[1];
  const bool isPlate = std::string(args[3]) == "plate";
  const Data data = Read(args[4]);
  const int cameras = 50;
  const Groups a = isPlate ? Groups{0, data.size / 2, 2} : Groups{0, cameras, 6};
  const Groups b = isPlate ? Groups{data.size - 1, 1, 1} : Groups{6 * cameras, data.size / 3 - 2 * cameras, 3};
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_SCHUR;
  options.num_threads = setting.find("one thread") == std::string::npos ? std::thread::hardware_concurrency() : 1;
  options.max_num_iterations = 1000;
  options.logging_type = ceres::SILENT;
  if (setting.find("tight") != std::string::npos)
    options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = 1e-15;

  std::vector<double> packed(data.size), x(data.size), seconds;
  const auto each = [&](auto use) {
    for (const Groups& groups : {a, b})
      for (int group = 0; group < groups.count; group++)
        for (int k = 0; k < groups.width; k++) use(groups.Listed(group, k), groups.Packed(group, k));
  };
  ceres::Solver::Summary summary;
  for (int repeat = 0; repeat < std::stoi(args[2]); repeat++) {
    each([&](int listed, int place) { packed[place] = data.start[listed]; });
    ceres::Problem problem;
    for (int row = 0; row < data.rows; row++) {
      double* own = &packed[a.Packed(data.At(0, row))];
      if (isPlate)
        problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Well, 1, 2, 1>(new Well{data.At(1, row), data.At(2, row)}),
                                 nullptr, own, &packed[b.first]);
      else
        problem.AddResidualBlock(new ceres::AutoDiffCostFunction<View, 2, 6, 3>(new View{data.At(2, row), data.At(3, row)}),
                                 nullptr, own, &packed[b.Packed(data.At(1, row))]);
    }
    for (int camera = 0; !isPlate && camera < cameras; camera++) {
      double* own = &packed[a.Packed(camera)];
      problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Survey, 3, 6>(new Survey{{own[0], own[1], own[2]}}), nullptr, own);
    }
    seconds.push_back(TimedSolve(options, &problem, &summary));
  }
  each([&](int listed, int place) { x[listed] = packed[place] - (isPlate ? 0 : data.start[listed]); });
  Print(seconds, x, summary);
}

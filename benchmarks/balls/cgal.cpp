// Times CGAL's Min_sphere_of_spheres_d. Usage: cgal-balls DIMENSION COUNT SECONDS
//
// Standard input holds each ball as doubles: its center, then its radius. The output is the
// shortest time of as many solves as fit in SECONDS, and the radius.

#include <CGAL/Min_sphere_of_spheres_d.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

// Plain arrays spare CGAL the pointer that each of its own d-dimensional points would cost.
template <int Dimension>
struct Traits {
    using FT = double;
    using Sphere = std::array<double, Dimension + 1>;
    using Cartesian_const_iterator = const double*;
    using Use_square_roots = CGAL::Tag_true;
    using Algorithm = CGAL::Farthest_first_heuristic;
    static const int D = Dimension;

    static const double& radius(const Sphere& sphere) { return sphere[Dimension]; }
    static const double* center_cartesian_begin(const Sphere& sphere) { return sphere.data(); }
};

template <int Dimension>
int run(std::size_t count, double budget) {
    std::vector<typename Traits<Dimension>::Sphere> spheres(count);
    if (std::fread(spheres.data(), sizeof spheres[0], count, stdin) != count) return 1;

    using Clock = std::chrono::steady_clock;
    auto since = [](Clock::time_point start) {
        return std::chrono::duration<double>(Clock::now() - start).count();
    };
    double best = 1e300, radius = 0;
    const auto begun = Clock::now();
    do {
        // The constructor only copies the input. It counts as reading, and is not timed.
        CGAL::Min_sphere_of_spheres_d<Traits<Dimension>> ball(spheres.begin(), spheres.end());
        const auto lap = Clock::now();
        radius = ball.radius();
        best = std::min(best, since(lap));
    } while (since(begun) < budget);
    std::printf("%.9g %.17g\n", best, radius);
    return 0;
}

int main(int count, char** arguments) {
    if (count != 4) return 2;
    const std::size_t balls = std::strtoul(arguments[2], nullptr, 10);
    const double budget = std::atof(arguments[3]);
    switch (std::atoi(arguments[1])) {
        case 2: return run<2>(balls, budget);
        case 3: return run<3>(balls, budget);
        case 10: return run<10>(balls, budget);
        default: return 2;
    }
}

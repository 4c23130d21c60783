// cgal DIM THREADS POINTS.f64 [EDGES.u32]: CGAL's Delaunay triangulation, constrained if there are edges.
#include "common.h"
#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_3.h>

using K = CGAL::Exact_predicates_inexact_constructions_kernel;
using Dt2 = CGAL::Delaunay_triangulation_2<
    K, CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<uint32_t, K>>>;
using Dt3 = CGAL::Delaunay_triangulation_3<
    K, CGAL::Triangulation_data_structure_3<CGAL::Triangulation_vertex_base_with_info_3<uint32_t, K>,
                                            CGAL::Delaunay_triangulation_cell_base_3<K>>>;

void delaunay2(const std::vector<double>& xs) {
    std::vector<std::pair<K::Point_2, uint32_t>> points;
    for (size_t i = 0; i < xs.size(); i += 2) points.emplace_back(K::Point_2(xs[i], xs[i + 1]), i / 2);
    Stopwatch watch;
    Dt2 dt(points.begin(), points.end());
    double seconds = watch.seconds();
    report(seconds, dt.number_of_faces());
}

void delaunay3(const std::vector<double>& xs) {
    std::vector<std::pair<K::Point_3, uint32_t>> points;
    for (size_t i = 0; i < xs.size(); i += 3) points.emplace_back(K::Point_3(xs[i], xs[i + 1], xs[i + 2]), i / 3);
    Stopwatch watch;
    Dt3 dt(points.begin(), points.end());
    double seconds = watch.seconds();
    report(seconds, dt.number_of_finite_cells());
}

void constrained(const std::vector<double>& xs, const std::vector<uint32_t>& ends) {
    std::vector<K::Point_2> points;
    std::vector<std::pair<size_t, size_t>> edges;
    for (size_t i = 0; i < xs.size(); i += 2) points.emplace_back(xs[i], xs[i + 1]);
    for (size_t i = 0; i < ends.size(); i += 2) edges.emplace_back(ends[i], ends[i + 1]);
    Stopwatch watch;
    CGAL::Constrained_Delaunay_triangulation_2<K, CGAL::Default, CGAL::Exact_predicates_tag> cdt;
    cdt.insert_constraints(points.begin(), points.end(), edges.begin(), edges.end());
    double seconds = watch.seconds();
    report(seconds, cdt.number_of_faces());
}

int main(int argc, char** argv) {
    auto xs = load<double>(argv[3]);
    if (argc > 4) constrained(xs, load<uint32_t>(argv[4]));
    else if (atoi(argv[1]) == 2) delaunay2(xs);
    else delaunay3(xs);
}

// cgal_mesh LABELS.u8 NX NY NZ DX DY DZ SIZE TOLERANCE
//
// Meshes a label map with CGAL's Mesh_3, and its default removal of slivers. Prints the seconds, the number of tetrahedra
// and their least dihedral angle. Its sizes bound radii, so it gets half of ours, which bounds edges.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Image_3.h>
#include <CGAL/Labeled_mesh_domain_3.h>
#include <CGAL/Mesh_3/min_dihedral_angle.h>
#include <CGAL/Mesh_complex_3_in_triangulation_3.h>
#include <CGAL/Mesh_criteria_3.h>
#include <CGAL/Mesh_triangulation_3.h>
#include <CGAL/make_mesh_3.h>

#include <chrono>
#include <cstdio>
#include <fstream>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Domain = CGAL::Labeled_mesh_domain_3<Kernel>;
using Triangulation = CGAL::Mesh_triangulation_3<Domain>::type;
using Complex = CGAL::Mesh_complex_3_in_triangulation_3<Triangulation>;
using namespace CGAL::parameters;

int main(int, char** argv) {
  auto whole = [&](int i) { return std::atol(argv[i]); };
  auto real = [&](int i) { return std::atof(argv[i]); };
  CGAL::Image_3 image(_createImage(whole(2), whole(3), whole(4), 1, real(5), real(6), real(7), 1, WK_FIXED, SGN_UNSIGNED));
  std::ifstream(argv[1], std::ios::binary).read(static_cast<char*>(image.data()), whole(2) * whole(3) * whole(4));

  auto start = std::chrono::steady_clock::now();
  Domain domain = Domain::create_labeled_image_mesh_domain(image);
  CGAL::Mesh_criteria_3<Triangulation> criteria(facet_angle = 25, facet_size = real(8) / 2, facet_distance = real(9),
                                                cell_radius_edge_ratio = 2, cell_size = real(8) / 2);
  Complex complex = CGAL::make_mesh_3<Complex>(domain, criteria);
  std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  double least = 180;
  for (auto cell = complex.cells_in_complex_begin(); cell != complex.cells_in_complex_end(); ++cell) {
    least = std::min(least, CGAL::Mesh_3::minimum_dihedral_angle(complex.triangulation().tetrahedron(cell)));
  }
  std::printf("%f %zu %f\n", seconds.count(), complex.number_of_cells_in_complex(), least);
}

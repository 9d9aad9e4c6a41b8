"""A solid's shells, faces and surfaces, as the two CAD integrals need them."""

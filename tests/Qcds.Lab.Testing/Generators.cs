using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Testing;

public static class Generators
{
    public static Gen<Rotation> Rotations { get; } =
        Gen.Select(Gen.Double[-Math.PI, Math.PI], Gen.Double[0, Math.Tau], (theta, phi) => new Rotation(theta, phi));

    public static Gen<Circuit> Circuits(int maxDepth, double maxBeta = 0.24) => Gen.Select(
        Gen.Select(
            Rotations,
            Gen.Double[0, maxBeta],
            Gen.Double[0, Math.Tau],
            (rotation, size, phase) => new Layer(rotation, size, phase)).Array[0, maxDepth],
        Rotations,
        (layers, final) => new Circuit("generated", layers, final));

    public static Gen<Complex> Displacements(double maxMagnitude) =>
        Gen.Select(Gen.Double[0, maxMagnitude], Gen.Double[0, Math.Tau], (size, phase) => Complex.FromPolarCoordinates(size, phase));
}

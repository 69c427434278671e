using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Physics.Models;

/// <summary>The protocol with instantaneous gates. Sensing only moves the frame, so its size costs nothing.</summary>
internal static class IdealModel
{
    public static double[] ExcitedProbability(Circuit circuit, PointSet points, Action<double>? progress, CancellationToken cancellation)
    {
        StateVectors probe = new(Prediction.EmptyPopulation);
        probe.Reset();
        foreach (Layer layer in circuit.RequireGates("the ideal model is one of instantaneous gates. Use the model pulse or noisy").Layers)
        {
            cancellation.ThrowIfCancellationRequested();
            Rotate(probe, layer.Rotation);
            Ecd(probe, layer.Beta, frame: 0);
        }

        double[] excited = new double[points.Count];
        Workers.For(points.Count, () => new StateVectors(Prediction.EmptyPopulation), (point, state) =>
        {
            state.CopyFrom(probe);
            foreach (Layer layer in circuit.UndoneLayers.Reverse())
            {
                cancellation.ThrowIfCancellationRequested();
                Ecd(state, layer.Beta, points.Alphas[point]);
                Rotate(state, layer.Rotation.Inverse);
            }

            Rotate(state, circuit.FinalRotation);
            excited[point] = state.ExcitedProbability();
        }, cancellation, progress: progress);
        return excited;
    }

    private static void Rotate(StateVectors state, Rotation rotation) =>
        state.ApplyGate(QubitMatrix.Rotation(Complex.FromPolarCoordinates(rotation.Theta, rotation.Phi)));

    private static void Ecd(StateVectors state, Complex beta, Complex frame)
    {
        BranchMap InFrame(Complex step) => new(step, 2 * (step * Complex.Conjugate(frame)).Imaginary);
        state.ApplyBranches(InFrame(-beta / 2), InFrame(beta / 2));
        state.ApplyGate(QubitMatrix.Flip);
    }
}

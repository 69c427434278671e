using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Baselines.Compass;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines.Tests;

public class CompassTests
{
    private readonly DenseGates _gates = new(36);

    [Theory]
    [InlineData(0.8, 0.0, 0.0, 0.0)]
    [InlineData(0.8, 0.0, 0.4, -0.3)]
    [InlineData(0.3, 0.6, -0.9, 1.1)]
    [InlineData(-0.2, 0.1, 1.5, 0.2)]
    public void The_exact_response_is_that_of_the_gates_played_one_by_one(double betaX, double betaP, double x, double p)
    {
        Complex beta = new(betaX, betaP);
        Matrix<Complex> Push(Complex by) =>
            DenseGates.OnG.KroneckerProduct(_gates.Identity) + DenseGates.OnE.KroneckerProduct(_gates.Displacement(by));
        Matrix<Complex> half = _gates.Rotation(-Math.PI / 2, Math.PI / 2);
        Matrix<Complex> turn = DenseGates.Qubit(0.5, 0.5, 0.5, 0.5).KroneckerProduct(_gates.Phases(n => n * Math.PI / 4))
            + DenseGates.Qubit(0.5, -0.5, -0.5, 0.5).KroneckerProduct(_gates.Phases(n => -n * Math.PI / 4));
        Matrix<Complex> prepare = half * Push(-Complex.ImaginaryOne * beta) * half * half * Push(-beta) * half * turn
            * Push(2 * beta * Complex.FromPolarCoordinates(1, Math.PI / 4)) * half;
        var state = prepare.ConjugateTranspose() * (DenseGates.Both(_gates.Displacement(new Complex(x, p))) * (prepare * _gates.Ground));
        Assert.Equal(_gates.Excited(state), ExactCompass.ExcitedProbability(beta, new Complex(x, p)), 1e-6);
    }

    [Fact]
    public void The_trained_layers_prepare_the_compass_state_with_the_fidelity_that_they_claim()
    {
        const double Size = 0.6;
        (CompassPreparation preparation, SeededRandom random) = (new(depth: 10, betaMagnitude: 0.24), new(1));
        (Layer[] layers, double fidelity) = Enumerable.Range(0, 3)
            .Select(_ => preparation.Find(Size, random))
            .MaxBy(found => found.Fidelity);
        var state = layers.Aggregate(
            _gates.Ground, (so, layer) => _gates.Ecd(layer.Beta) * (_gates.Rotation(layer.Rotation.Theta, layer.Rotation.Phi) * so));
        MathNet.Numerics.LinearAlgebra.Vector<Complex> At(double x, double p) => _gates.Displacement(Size * new Complex(x, p)).Column(0);
        var inE = At(0, 1) + At(-1, 0) - At(0, -1) + At(1, 0);
        var inG = At(0, 1) - At(-1, 0) - At(0, -1) - At(1, 0);
        var target = CreateVector.DenseOfEnumerable(inG.Concat(inE)) / Math.Sqrt(8);
        Assert.Equal(Math.Pow(target.ConjugateDotProduct(state).Magnitude, 2), fidelity, 1e-3);
        Assert.InRange(fidelity, 0.95, 1);
    }

    [Fact]
    public void Both_compasses_sense_a_displacement_of_unknown_phase()
    {
        Study study = Problems.Of(SensingTask.Named("point").Draw(200, 1, TaskSplit.Train));
        CircuitDesign design = study.Design("compass");
        Dataset played = study.Training.Shifted(design.Offset);
        Assert.InRange(CircuitCosts.LosslessAccuracy(design.Circuit, played, study.Device), 0.75, 1);
        Resources resources = CircuitCosts.Of(design.Circuit, design.Parameters, study.Device);
        Assert.Equal((20, 4), (resources.EntanglingGates, resources.Parameters));
        Assert.InRange(study.Accuracy("compass-exact"), 0.75, 1);
    }
}

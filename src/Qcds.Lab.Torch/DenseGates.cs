using System.Numerics;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using TorchSharp;
using static TorchSharp.torch;

namespace Qcds.Lab.Torch;

/// <summary>
/// The gates of a <see cref="DeviceResponse"/> as dense matrices, for a batch of points. A state is a complex tensor indexed by point,
/// qubit branch and level, with each point's phase space turned so that its α is real. There is no series here: each operator is
/// applied in its own eigenbasis, which makes this a check on the adjoint engine.
/// </summary>
internal sealed class DenseGates
{
    private readonly Device _device;
    private readonly DeviceResponse[] _responses;
    private readonly Tensor _sigmaZ;
    private readonly Tensor _photons;
    private readonly Tensor _alpha;
    private readonly Tensor _turn;
    private readonly Tensor _sensing;
    private readonly (Tensor Values, Tensor Vectors) _quadrature;
    private readonly Tensor _photonBasis;
    private readonly (Tensor AtNodes, Tensor NodesSquared, Tensor Same, Tensor Others, Tensor Denominators) _pulses;
    private readonly FreeEvolutionTensors _halfEcd;
    private readonly FreeEvolutionTensors _idle;

    /// <param name="alphas">A whole number of the model's blocks.</param>
    public DenseGates(PulseModel model, Complex[] alphas, int levels, Device device)
    {
        (_device, _responses) = (device, [.. alphas.Select((_, point) => model.Dispersive.Devices[point % PulseModel.Lanes])]);
        double[] felt = [.. alphas.Select((alpha, point) => alpha.Magnitude * _responses[point].SensingGain)];
        _sigmaZ = tensor([1f, -1f], device: device).reshape(1, 2, 1);
        Tensor photons = tensor([.. Enumerable.Range(0, levels).Select(level => (double)level)]);
        _photons = photons.to(ScalarType.Float32, device);
        (_alpha, _turn) = (ByPoint(point => felt[point]), Phasor(ByPoint(point => -alphas[point].Phase)));
        _sensing = Phasor((ByPoint(point => _responses[point].SensingPhasePerAlphaSquared * Math.Pow(alphas[point].Magnitude, 2)) * _sigmaZ)
            - (ByPoint(point => alphas[point].Phase) * _photons));
        (_halfEcd, _idle) = (FreeEvolutionOf(response => response.HalfEcd), FreeEvolutionOf(response => response.Idle));

        Tensor lowering = diag(photons.narrow(0, 1, levels - 1).sqrt(), 1);
        Tensor quadrature = lowering.Plus(lowering.t());
        (Tensor positions, Tensor positionBasis) = linalg.eigh(quadrature, 'L');
        _quadrature =
            (positions.to(ScalarType.Float32, device), positionBasis.to(ScalarType.Float32).to(ScalarType.ComplexFloat32, device));
        Tensor alpha = tensor(felt).reshape(-1, 1, 1);
        (Tensor labPhotons, Tensor basis) = linalg.eigh(
            diag(photons).Plus(alpha * quadrature).Plus(alpha * alpha * eye(levels, dtype: ScalarType.Float64)), 'L');
        _photonBasis = basis.to(ScalarType.Float32, device).contiguous();

        Tensor nodesSquared = tensor([.. ReducedPulseTable.ThetaNodes.Select(theta => (float)(theta * theta))], device: device);
        Tensor same = eye(ReducedPulseTable.ThetaTerms, device: device);
        Tensor others = ones_like(same) - same;
        Tensor denominators = ((nodesSquared.unsqueeze(1) - nodesSquared) * others).Plus(same).prod(1);
        _pulses = (PulsesAtNodes(model, [.. labPhotons.contiguous().data<double>()], levels), nodesSquared, same, others, denominators);
    }

    public Tensor Photons => _photons;

    public static Tensor Phasor(Tensor radians) => complex(radians.cos(), radians.sin());

    public Tensor Sense(Tensor state) => state * _sensing;

    /// <summary>
    /// Even, Flip and Turn of a reduced rotation at each eigenvalue of the photon number, by Lagrange interpolation in θ².
    /// </summary>
    public Tensor[] Reduced(Tensor theta)
    {
        Tensor weights = (((theta * theta) - _pulses.NodesSquared) * _pulses.Others).Plus(_pulses.Same).prod(1) / _pulses.Denominators;
        Tensor[] parts = _pulses.AtNodes.matmul(weights).unbind(0);
        return [parts[0], parts[1] * theta, parts[2]];
    }

    public Tensor Pulse(Tensor state, Tensor[] reduced, Tensor axis)
    {
        Tensor ontoAxis = Phasor(axis.Times(0.5) * _sigmaZ);
        Tensor diagonal = Transform(state * ontoAxis, _photonBasis.transpose(1, 2));
        Tensor mixed =
            (diagonal * complex(reduced[0].expand(-1, 2, -1), -reduced[2] * _sigmaZ))
                .Plus(diagonal.flip(1) * complex(zeros_like(reduced[1]), -reduced[1]));
        return Transform(mixed, _photonBasis) * ontoAxis.conj();
    }

    /// <param name="beta">Null between two pulses that follow each other directly.</param>
    /// <param name="alphaLeft">The share of α that the oscillator has kept.</param>
    public Tensor Free(Tensor state, Tensor? beta, double alphaLeft)
    {
        FreeEvolutionTensors stretch = beta is null ? _idle : _halfEcd;
        Tensor alpha = _alpha.Times(alphaLeft);
        (Tensor gamma, Tensor phase) = (stretch.PerAlpha * alpha, stretch.Phase.Plus(stretch.PhasePerAlphaSquared * alpha * alpha));
        if (beta is not null)
        {
            Tensor turned = beta * _turn;
            gamma = gamma.Plus(stretch.PerBeta * turned);
            phase =
                phase.Plus(stretch.PhasePerBetaSquared * (beta * beta.conj()).real).Plus((stretch.PhasePerBetaAlpha * turned).real * alpha);
        }

        // D(i r exp(iψ)) = exp(iψn) exp(i r (a + a†)) exp(−iψn).
        Tensor along = Phasor(gamma.angle().Plus(-Math.PI / 2) * _photons);
        Tensor inPosition = (state * stretch.HalfTwist * along.conj()).matmul(_quadrature.Vectors);
        Tensor kicked = inPosition * Phasor((gamma.abs() * _quadrature.Values).Plus(phase) * _sigmaZ);
        return kicked.matmul(_quadrature.Vectors.t()) * along * stretch.HalfTwist;
    }

    /// <summary>A real matrix for each point, applied to the levels.</summary>
    private static Tensor Transform(Tensor state, Tensor matrices)
    {
        (long points, long levels) = (state.shape[0], state.shape[2]);
        Tensor columns = view_as_real(state).permute(0, 2, 1, 3).reshape(points, levels, 4);
        return view_as_complex(matrices.bmm(columns).reshape(points, levels, 2, 2).permute(0, 2, 1, 3).contiguous());
    }

    /// <summary>Indexed by part, point, (branch), eigenvalue and node in θ. Flip is odd in θ, so it is held divided by θ.</summary>
    private Tensor PulsesAtNodes(PulseModel model, double[] labPhotons, int levels)
    {
        const int Nodes = ReducedPulseTable.ThetaTerms;
        float[,,] parts = new float[3, labPhotons.Length, Nodes];
        ReducedPulse[] reduced = new ReducedPulse[QubitPropagators.Lanes];
        foreach (int[] group in Enumerable.Range(0, labPhotons.Length).Chunk(levels).SelectMany(ofPoint => ofPoint.Chunk(reduced.Length)))
        {
            int lane = group[0] / levels % PulseModel.Lanes;
            Vector512<double> photons =
                Vector512.Create([.. group.Select(index => labPhotons[index]), .. new double[reduced.Length - group.Length]]);
            for (int node = 0; node < Nodes; node++)
            {
                model.Dispersive.Devices[lane].Reduce(model.Dispersive.Rotations[lane][node], photons, reduced);
                foreach ((int index, ReducedPulse pulse) in group.Zip(reduced))
                {
                    (parts[0, index, node], parts[1, index, node], parts[2, index, node]) =
                        ((float)pulse.Even, (float)(pulse.Flip / ReducedPulseTable.ThetaNodes[node]), (float)pulse.Turn);
                }
            }
        }

        return tensor(parts, device: _device).reshape(3, -1, 1, levels, Nodes);
    }

    private Tensor ByPoint(Func<int, double> of) =>
        tensor([.. Enumerable.Range(0, _responses.Length).Select(point => (float)of(point))], device: _device).reshape(-1, 1, 1);

    private FreeEvolutionTensors FreeEvolutionOf(Func<DeviceResponse, FreeEvolution> choose)
    {
        Tensor Real(Func<FreeEvolution, double> of) => ByPoint(point => of(choose(_responses[point])));
        Tensor Whole(Func<FreeEvolution, Complex> of) => complex(Real(stretch => of(stretch).Real), Real(stretch => of(stretch).Imaginary));
        return new FreeEvolutionTensors(
            Phasor(-Real(stretch => stretch.HalfAngle) * _sigmaZ * _photons),
            Whole(stretch => stretch.PerBeta),
            Whole(stretch => stretch.PerAlpha),
            Real(stretch => stretch.Phase),
            Real(stretch => stretch.PhasePerAlphaSquared),
            Real(stretch => stretch.PhasePerBetaSquared),
            Whole(stretch => stretch.PhasePerBetaAlpha));
    }

    /// <summary>A <see cref="FreeEvolution"/> for each point.</summary>
    private sealed record FreeEvolutionTensors(
        Tensor HalfTwist,
        Tensor PerBeta,
        Tensor PerAlpha,
        Tensor Phase,
        Tensor PhasePerAlphaSquared,
        Tensor PhasePerBetaSquared,
        Tensor PhasePerBetaAlpha);
}

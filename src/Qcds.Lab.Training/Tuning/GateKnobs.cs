using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Training.Tuning;

/// <summary>Bends a circuit's own numbers. The halves are bent differently, so the result lists its second half.</summary>
internal static class GateKnobs
{
    private enum Name
    {
        /// <summary>Every |β|: χ, χ′, the line's gain and its compression.</summary>
        BetaScale,

        /// <summary>|β| after sensing alone, where the sensed photons add to the Kerr terms.</summary>
        SecondBetaScale,

        ThetaScale,

        /// <summary>A turn of the qubit about z in each ECD: the pushes' geometric phase, a delay, or a detuning.</summary>
        EcdPhase,

        SecondEcdPhase,

        /// <summary>A turn of the qubit about z during sensing, which no echo undoes.</summary>
        SensingPhase,

        /// <summary>A turn of the oscillator in each layer: its detuning, and K.</summary>
        OscillatorTurn,

        /// <summary>Of every β against the signal.</summary>
        BetaPhase,
    }

    /// <summary>In the order of <see cref="Name"/>.</summary>
    public static IReadOnlyList<Knob> All { get; } =
    [
        new("beta_scale", 0.04),
        new("second_beta_scale", 0.02),
        new("theta_scale", 0.015),
        new("ecd_phase_radians", 0.03),
        new("second_ecd_phase_radians", 0.03),
        new("sensing_phase_radians", 0.03),
        new("oscillator_turn_radians", 0.006),
        new("beta_phase_radians", 0.02),
    ];

    /// <summary>Whether this asks for a |β| that is out of reach by more than a circuit would forgive.</summary>
    public static bool PassesFullScale(Circuit circuit, IReadOnlyList<double> setting, DeviceParameters calibration)
    {
        const double Forgiven = 1.02;
        double scale = 1 + (setting[(int)Name.BetaScale] * All[(int)Name.BetaScale].TypicalMiss);
        double reach = new GateSet(calibration).ReachableBeta;
        return circuit.Layers.Concat(circuit.UndoneLayers).Any(layer => layer.BetaMagnitude * scale > Forgiven * reach);
    }

    public static Circuit Bend(Circuit circuit, double[] turns, DeviceParameters calibration)
    {
        GateSet gates = new(calibration);
        double Turn(Name knob) => turns[(int)knob];
        static double Scaled(double value, double factor, double reach) => Math.CopySign(
            Math.Min(Math.Abs(value * factor), Math.Max(Knobs.MostOfFullScale * reach, Math.Abs(value))), value);

        // A stray turn about z is undone by turning the axes of all later rotations with it. Each echo pulse reverses what has built up.
        double axis = 0;
        Rotation Turned(Rotation rotation) =>
            new(Scaled(rotation.Theta, 1 + Turn(Name.ThetaScale), gates.ReachableTheta), rotation.Phi + axis);
        Layer Bent(Layer layer, double scale, double layersFromSensing) => new(
            Turned(layer.Rotation),
            Scaled(layer.BetaMagnitude, scale * (1 + Turn(Name.BetaScale)), gates.ReachableBeta),
            layer.BetaPhase + Turn(Name.BetaPhase) + (Turn(Name.OscillatorTurn) * layersFromSensing));

        (Layer[] first, Layer[] second) = ([.. circuit.Layers], [.. circuit.UndoneLayers]);
        for (int layer = 0; layer < first.Length; layer++)
        {
            first[layer] = Bent(first[layer], 1, layer + 0.5 - first.Length);
            axis = Turn(Name.EcdPhase) - axis;
        }

        axis += Turn(Name.SensingPhase);
        for (int layer = second.Length - 1; layer >= 0; layer--)
        {
            axis = Turn(Name.EcdPhase) + Turn(Name.SecondEcdPhase) - axis;
            second[layer] = Bent(second[layer], 1 + Turn(Name.SecondBetaScale), second.Length - layer - 0.5);
        }

        return new Circuit(circuit.Source, first, Turned(circuit.FinalRotation), second);
    }
}

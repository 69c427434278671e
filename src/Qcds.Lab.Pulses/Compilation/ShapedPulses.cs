using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>Turns physical drives into pulses through the believed gains of the lines, and refuses a drive beyond full scale.</summary>
internal static class ShapedPulses
{
    /// <summary>A drive is cut into pulses of this length, so that drawing a point's sensing segment touches only its neighbours.</summary>
    private const int PieceSamples = 384;

    private static readonly int SamplesPerNode = (int)SampleClock.NearestSamples(DrivePair.NodeNs);

    /// <param name="field">Names the half if it is refused.</param>
    public static PulseSequence Of(DrivePair half, DeviceModel model, string field)
    {
        PulseSequence sequence = new();
        void Add(Drive drive, ImmutableArray<Complex> nodes, double fullScalePerNs, Mixer mixer, string name, string unit)
        {
            (int node, Complex peak) = nodes.Index().MaxBy(each => each.Item.Magnitude);
            double limit = fullScalePerNs * mixer.ReachableAmplitude;
            if (!(peak.Magnitude <= limit))
            {
                throw new BadInputException(
                    $"{field}[{node}]",
                    $"|{name}| = {peak.Magnitude:G6} {unit}, {node * DrivePair.NodeNs} ns into this half, needs " +
                    $"{Math.Ceiling(1000 * peak.Magnitude / limit) / 10:G6}% of full scale on the {drive.Word()} drive. " +
                    $"At this calibration the limit is {limit:G6} {unit}. Train the protocol again with qcds train.");
            }

            foreach ((int index, Complex[] piece) in Samples(nodes).Chunk(PieceSamples).Index())
            {
                sequence.PlayAt(index * PieceSamples, new Pulse(drive, [.. piece], 1 / fullScalePerNs));
            }
        }

        Add(Drive.Qubit, half.RabiRadiansPerNs, model.FullScaleRabiRadiansPerSecond * 1e-9, model.QubitMixer, "rabi", "rad/ns");
        Add(Drive.Oscillator, half.PushPerNs, model.FullScalePushPerSecond * 1e-9, model.OscillatorMixer, "push", "per ns");
        return sequence;
    }

    /// <summary>At the samples' mid-points, which keeps the area between any two nodes exact.</summary>
    private static Complex[] Samples(ImmutableArray<Complex> nodes)
    {
        Complex[] samples = new Complex[(nodes.Length - 1) * SamplesPerNode];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            (int node, int place) = Math.DivRem(sample, SamplesPerNode);
            samples[sample] = nodes[node] + ((nodes[node + 1] - nodes[node]) * ((place + 0.5) / SamplesPerNode));
        }

        return samples;
    }
}

using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Export;

/// <summary>A pulse program as files: program.json, and a NumPy array of samples for each slot that has any.</summary>
public static class ProgramFiles
{
    public const string Format = "qcds-program/1";

    private static readonly string[] Ports = ["qubit_i", "qubit_q", "oscillator_i", "oscillator_q"];

    public static IEnumerable<OutputFile> Of(PlannedRun run)
    {
        PulseProgram program = run.Compiled.Program;
        IEnumerable<int> points = Enumerable.Range(0, program.PointCount);
        Markers[] markers = [Markers.ReadoutTrigger, Markers.PumpGate];
        markers = program.Listens ? [.. markers, Markers.SensingWindow] : markers;
        static string SamplesPath(int slot) => $"samples/slot-{slot}.npy";
        var manifest = new
        {
            Format,
            SampleRateHz = SampleClock.RateHz,
            Points = program.PointCount,
            run.Request.Plan.ShotsPerPoint,
            run.Compiled.ProtocolNanoseconds,
            program.Carriers,
            program.Readout,
            program.WaitSamples,
            Channels = Ports.Concat(markers.Select(marker => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{marker}"))),
            Slots = program.Slots.Select((slot, index) => slot is IdleSlot idle
                ? (object)new { Kind = "idle", LengthSamplesByPoint = points.Select(idle.LengthSamples) }
                : new { Kind = slot is SweptSlot ? "swept" : "fixed", slot.At(0).LengthSamples, File = SamplesPath(index) }),
            run.Compiled.Stages,
            Calibration = DeviceKey.ToValues(run.Calibration.Values),
            run.Request.Pulses,
        };
        yield return OutputFile.OfText("program.json", JsonSerializer.Serialize(manifest, StoredJson.Indented) + "\n");
        foreach ((int index, Slot slot) in program.Slots.Index().Where(entry => entry.Item is not IdleSlot))
        {
            yield return new OutputFile(
                SamplesPath(index), stream => WriteSamples(stream, slot, slot is SweptSlot ? program.PointCount : 1, markers));
        }
    }

    /// <summary>float32 of shape (points, channels, samples), in version 1.0 of the .npy format.</summary>
    private static void WriteSamples(Stream stream, Slot slot, int points, Markers[] markers)
    {
        // The format wants the data to start at a multiple of 64 bytes.
        const int HeaderBytes = 128;
        int length = (int)slot.At(0).LengthSamples;
        Span<byte> magic = [0x93, .. "NUMPY"u8, 1, 0, 0, 0];
        BinaryPrimitives.WriteUInt16LittleEndian(magic[^2..], (ushort)(HeaderBytes - magic.Length));
        string description = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({points}, {Ports.Length + markers.Length}, {length})}}";
        stream.Write(magic);
        stream.Write(Encoding.ASCII.GetBytes(description.PadRight(HeaderBytes - magic.Length - 1) + "\n"));

        float[] zeros = new float[length];
        for (int point = 0; point < points; point++)
        {
            Segment segment = slot.At(point).Segment!;
            foreach (IqWaveform? waveform in new[] { segment.Qubit, segment.Oscillator })
            {
                stream.Write(MemoryMarshal.AsBytes(waveform is null ? zeros : waveform.I.AsSpan()));
                stream.Write(MemoryMarshal.AsBytes(waveform is null ? zeros : waveform.Q.AsSpan()));
            }

            foreach (Markers marker in markers)
            {
                float[] levels = new float[length];
                segment.HighStretches(marker).ForEach(high => levels.AsSpan(high.Start..high.End).Fill(1));
                stream.Write(MemoryMarshal.AsBytes<float>(levels));
            }
        }
    }
}

using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.VirtualRack.Tests;

/// <summary>The emulated instruments refuse what the real ones would.</summary>
public sealed class StrictnessTests : IDisposable
{
    private const string OneWave = "wave a = placeholder(32, true); wave b = placeholder(32); assignWaveIndex(1, a, 2, b, 0);";
    private const string Header = """ "header": {"version": "1.1.0"} """;

    private static readonly AwgCore HdawgCore = new("dev8000", 0, "HDAWG8", "MF\nPC", 2e9);
    private static readonly AwgCore UhfqaCore = new("dev2000", 0, "UHFQA", "AWG\nQA", null);

    private readonly EmulatedRack _rack = new(Racks.Settings(), Racks.NoDevice, TimeProvider.System);
    private readonly ILabOneLink _link;

    public StrictnessTests()
    {
        _link = _rack.OpenLabOne();
        _link.ConnectDevice("dev8000", "1GbE");
        _link.ConnectDevice("dev2000", "1GbE");
    }

    public void Dispose() => _rack.Dispose();

    [Fact]
    public void Unknown_nodes_wrong_types_and_read_only_writes_are_refused()
    {
        AssertRefused(() => _link.SetInteger("/dev8000/sigouts/8/on", 1), "0x4003");
        AssertRefused(() => _link.GetInteger("/dev1/sigouts/0/on"), "0x4003");
        AssertRefused(() => _link.Subscribe("/dev2000/qas/0/result/data/0/waves"), "0x4003");
        AssertRefused(() => _link.SetDouble("/dev8000/sigouts/0/on", 1), "0x801A");
        AssertRefused(() => _link.GetInteger("/dev8000/sigouts/0/range"), "0x801A");
        AssertRefused(() => _link.SetInteger("/dev8000/awgs/0/ready", 1), "0x8013");
    }

    [Fact]
    public void The_analysers_limits_hold()
    {
        _link.SetInteger("/dev2000/qas/0/result/length", 1 << 20);

        AssertRefused(() => _link.SetInteger("/dev2000/qas/0/result/length", (1 << 20) + 1), "0x801F");
        AssertRefused(() => _link.SetInteger("/dev2000/qas/0/result/averages", 3), "0x801F");
        AssertRefused(() => _link.SetInteger("/dev2000/qas/0/integration/length", 4100), "0x801F");
        AssertRefused(() => _link.SetVector("/dev2000/qas/0/integration/weights/0/real", [1.01]), "0x801F");
        Assert.Equal(200, _link.SetIntegerAndConfirm("/dev2000/qas/0/delay", 203));
    }

    [Fact]
    public void A_waveform_must_match_its_placeholder()
    {
        const string Path = "/dev8000/awgs/0/waveform/waves/";
        _link.LoadProgram(HdawgCore, OneWave, CancellationToken.None);
        _link.SetVector(Path + 0, new ushort[3 * 32]);

        AssertRefused(() => _link.SetVector(Path + 0, new ushort[2 * 32]), "0x9007");
        AssertRefused(() => _link.SetVector(Path + 0, new double[3 * 32]), "0x900D");
        AssertRefused(() => _link.SetVector(Path + 1, new ushort[3 * 32]), "0x4003");
    }

    [Theory]
    [InlineData("wave a = placeholder(132);", "132 samples")]
    [InlineData("wave a = placeholder(16);", "16 samples")]
    [InlineData("playZero(24);", "playZero(24)")]
    [InlineData("playZero(524288);", "playZero(524288)")]
    [InlineData("wave a = placeholder(262160); wave b = placeholder(262160); assignWaveIndex(1, a, 2, b, 0);", "257 cache blocks")]
    [InlineData(OneWave + "assignWaveIndex(1, b, 2, a, 0);", "assigned twice")]
    [InlineData("waitDigTrigger(1, 1);", "no waitDigTrigger")]
    [InlineData("startQA(QA_INT_ALL, false);", "no startQA")]
    [InlineData("setRate(1);", "no setRate")]
    [InlineData("var n = getUserReg(16);", "no user register 16")]
    [InlineData("\n\nexecuteTableEntry(k);", "line 3: 'k'")]
    [InlineData("repeat (2) {\nplayZero(32) }", "line 2: syntax error")]
    public void The_HDAWG_compiler_refuses(string source, string reason) =>
        AssertRefused(() => _link.LoadProgram(HdawgCore, source, CancellationToken.None), reason);

    [Fact]
    public void Programs_must_suit_their_device()
    {
        void Load(AwgCore core, string source) => _link.LoadProgram(core, source, CancellationToken.None);

        AssertRefused(() => Load(UhfqaCore, "waitDigTrigger(1);"), "no waitDigTrigger");
        AssertRefused(() => Load(UhfqaCore, "executeTableEntry(0);"), "no executeTableEntry");
        AssertRefused(() => Load(UhfqaCore, string.Concat(Enumerable.Repeat("waitWave();", 1025))), "room for 1024");
        AssertRefused(() => Load(HdawgCore with { SampleRateHz = 2.4e9 }, ""), "another sample rate");
    }

    [Theory]
    [InlineData(1, Header, """{"index": 1023, "waveform": {"index": 0}}""")]
    [InlineData(8, Header, """{"index": 1024, "waveform": {"index": 0}}""")]
    [InlineData(8, Header, """{"index": 0, "waveform": {"index": 1}}""")]
    [InlineData(8, Header, """{"index": 0}""")]
    [InlineData(8, Header, """{"index": 0, "amplitude0": {"value": 1.1}}""")]
    [InlineData(8, Header, """{"index": 0, "wave": {"index": 0}}""")]
    [InlineData(8, Header, "null")]
    [InlineData(8, """ "header": {"version": "0.2"} """, """{"index": 0, "waveform": {"index": 0}}""")]
    public void A_command_table_gets_this_status(long status, string header, string entry)
    {
        _link.LoadProgram(HdawgCore, OneWave, CancellationToken.None);

        _link.SetVector("/dev8000/awgs/0/commandtable/data", $$"""{ {{header}}, "table": [{{entry}}] }""");

        Assert.Equal(status, _link.GetInteger("/dev8000/awgs/0/commandtable/status"));
    }

    [Fact]
    public void Syncing_discards_what_has_not_been_polled()
    {
        _link.RequestVector("/dev8000/raw/error/json/errors");
        Assert.Single(_link.Poll(TimeSpan.Zero));

        _link.RequestVector("/dev8000/raw/error/json/errors");
        _link.Sync();
        Assert.Empty(_link.Poll(TimeSpan.Zero));
    }

    [Theory]
    [InlineData("SOUR:FREQ 13e9", "-222")]
    [InlineData("SOUR:FREQ 7,3e9", "-222")]
    [InlineData("SOUR:POW 26", "-222")]
    [InlineData("SOUR:FRQ 7e9", "-113")]
    [InlineData(":IQ:STAT 1", "-241")]
    [InlineData("SOUR:LOSC:SOUR INT", "-241")]
    [InlineData("SOUR:PULM:STAT 1", "0,")]
    public void A_source_without_options_queues_this_error_and_keeps_its_state(string command, string error)
    {
        EmulatedSource source = new(hasPulseOption: false, hasIqOption: false, hasLoOption: false);
        SourceOutput before = source.Output;

        source.Execute(command);

        Assert.StartsWith(error, source.Execute("SYST:ERR:ALL?"), StringComparison.Ordinal);
        Assert.Equal(before, source.Output);
    }

    private static void AssertRefused(Action action, string reason) =>
        Expect.Mentions(Assert.ThrowsAny<InstrumentException>(action).Message, reason);
}

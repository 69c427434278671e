using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Tests.StandIns;

namespace Qcds.Lab.Zurich.Tests;

/// <summary>Each binding against a stand-in for its library, behind which is the virtual rack. No socket is opened to the host.</summary>
public sealed class BindingTests : IDisposable
{
    private static readonly AwgCore Core = new("dev2000", 0, "UHFQA", "AWG\nQA", null);

    private readonly EmulatedRack _rack = new(Racks.Settings(), Racks.NoDevice, TimeProvider.System);
    private CStandIn? _standIn;

    public void Dispose()
    {
        _standIn?.Dispose();
        _rack.Dispose();
    }

    [SkippableTheory]
    [InlineData("c", 7, false, "none")]
    [InlineData("c", 1, true, "none")]
    [InlineData("c", 100_000, false, "dropped-connection")]
    [InlineData("dotnet", 0, false, "none")]
    [InlineData("dotnet", 0, false, "dropped-connection")]
    public async Task A_run_through_the_binding_gives_the_same_shots_and_frees_everything(
        string binding, int block, bool floats, string fault)
    {
        LabOneSettings settings = SettingsFor(binding);
        PulseProgram program = Programs.OfDepth(2, points: 5);
        BatchRequest request = new([4, 0, 2], 0, 33, 1);
        Interceptor through = new() { Open = rack => Open(settings, rack, block, floats ? CStandIn.Quirks.AsFloats : 0) };
        await using VirtualRackDriver direct = Racks.Driver();
        await using VirtualRackDriver bound = Racks.Driver(Racks.Settings($"virtual_rack.fault={fault}"), through);

        IqShot[] expected = await direct.ShotsAsync(program, request);
        IqShot[] shots = await bound.ShotsAsync(program, request);
        await bound.MakeSafeAsync();

        Expect.Close(
            [.. expected.SelectMany(shot => new double[] { shot.I, shot.Q })],
            [.. shots.SelectMany(shot => new double[] { shot.I, shot.Q })],
            1e-8);
        Assert.Equal(fault == "none" ? 1 : 2, bound.Rack.Playbacks);
        Assert.False(bound.Rack.AnyOutputOn);
        Assert.Equal(0, binding == "c" ? CStandIn.Allocations : zhinst.ziDotNET.Open);
    }

    [SkippableTheory]
    [InlineData("c")]
    [InlineData("dotnet")]
    public void Values_errors_and_compiler_messages_cross_the_binding(string binding)
    {
        string longText = new('é', 3000);
        using ILabOneLink link = Connect(SettingsFor(binding));
        _rack.Hdawg.Nodes["features/options"] = longText;
        _rack.Hdawg.Nodes["awgs/0/ready"] = -(1L << 40);

        Assert.Equal(longText, link.GetString("/dev8000/features/options"));
        Assert.Equal(-(1L << 40), link.GetInteger("/dev8000/awgs/0/ready"));
        Assert.Equal(200, link.SetIntegerAndConfirm("/dev2000/qas/0/delay", 203));
        Assert.Empty(link.Poll(TimeSpan.Zero));
        Assert.Equal("", link.LoadProgram(Core, "waitWave();", default));
        Assert.Equal("a warning", link.LoadProgram(Core, "// warn\n", default));
        Expect.Mentions(Assert.Throws<InstrumentException>(() => link.LoadProgram(Core, "#error", default)).Message, "line 1: refused");
        Expect.Mentions(
            Assert.Throws<InstrumentException>(() => link.SetInteger("/dev8000/nothing", 1)).Message, "/dev8000/nothing", "node not found");
    }

    [SkippableTheory]
    [InlineData("c", false)]
    [InlineData("c", true)]
    [InlineData("dotnet", false)]
    [InlineData("dotnet", true)]
    public void The_connection_is_opened_as_the_config_says(string binding, bool allowMismatch)
    {
        using ILabOneLink link = Connect(SettingsFor(binding) with { AllowVersionMismatch = allowMismatch });

        Assert.Equal<object>(
            binding == "c"
                ? ("server.invalid", 50_004L, allowMismatch ? "allow_version_mismatch=1" : null)
                : ("server.invalid", (ushort)50_004, zhinst.ZIAPIVersion_enum.ZI_API_VERSION_6, allowMismatch),
            binding == "c" ? _standIn!.Connection : zhinst.ziDotNET.Connection);
    }

    [SkippableTheory]
    [InlineData("c")]
    [InlineData("dotnet")]
    public void A_server_that_is_down_is_a_transient_fault_that_leaks_nothing(string binding)
    {
        LabOneSettings settings = SettingsFor(binding);
        using EmulatedRack down = new(Racks.Settings("virtual_rack.fault=server-down"), Racks.NoDevice, TimeProvider.System);

        Expect.Mentions(Assert.Throws<TransientFaultException>(() => Open(settings, down)).Message, "server.invalid:50004");
        Assert.Equal(0, binding == "c" ? CStandIn.Allocations : zhinst.ziDotNET.Open);
    }

    [SkippableTheory]
    [InlineData("ascii", 6, 2)]
    [InlineData("ascii-nul", 6, 3)]
    [InlineData("bytes", 0, 2)]
    public void Text_goes_to_the_C_API_in_the_configured_form(string form, long type, long elements)
    {
        using ILabOneLink link = Connect(SettingsFor("c", $"zurich.labone.text_vectors={form}"));

        link.SetVector("/dev8000/awgs/0/commandtable/data", "{}");

        Assert.Equal((type, elements), _standIn!.LastVector);
    }

    [SkippableTheory]
    [InlineData((int)CStandIn.Quirks.LoseABlock, "lost a block")]
    [InlineData((int)CStandIn.Quirks.FailTransfer, "failed")]
    public void A_damaged_transfer_never_passes_for_a_vector(int quirk, string message)
    {
        using ILabOneLink link = Connect(SettingsFor("c"), (CStandIn.Quirks)quirk);
        link.SetVector("/dev2000/qas/0/integration/weights/0/real", new double[40]);
        link.RequestVector("/dev2000/qas/0/integration/weights/0/real");

        Expect.Mentions(Assert.Throws<TransientFaultException>(() => link.Poll(TimeSpan.Zero)).Message, message);
    }

    [SkippableFact]
    public void An_event_of_an_unknown_type_is_named()
    {
        using ILabOneLink link = Connect(SettingsFor("c"), CStandIn.Quirks.NewEventType);
        link.RequestVector("/dev2000/raw/error/json/errors");

        Expect.Mentions(
            Assert.Throws<InstrumentException>(() => link.Poll(TimeSpan.Zero)).Message, "raw/error/json/errors", "type 73", "ziAPI.h");
    }

    [Theory]
    [InlineData("c")]
    [InlineData("dotnet")]
    public void A_file_that_is_not_the_library_is_refused_with_the_remedy(string binding)
    {
        using TemporaryFolder folder = new();
        LabOneSettings Pointing(string path) =>
            Racks.Settings($"zurich.labone.binding={binding}", $"zurich.labone.library='{path}'").Zurich.LabOne;
        string otherAssembly = typeof(ZurichDriver).Assembly.Location;

        Assert.All([folder.Write("text.dll", "no library"), folder.PathOf("missing.dll"), otherAssembly], path =>
            Expect.Mentions(
                Assert.Throws<InstrumentException>(() => Open(Pointing(path))).Message, path, "Install LabOne", "zurich.labone.library"));
    }

    [Theory]
    [InlineData("ZIAPIException with status code: 32787. Timeout is read-only", LabOneErrors.ReadOnly)]
    [InlineData("Command timed out", LabOneErrors.Timeout)]
    [InlineData("Connection invalid", LabOneErrors.ConnectionInvalid)]
    [InlineData("Path /dev1/x not found", LabOneErrors.NodeNotFound)]
    [InlineData("Something new", LabOneErrors.General)]
    public void A_dotnet_exceptions_text_gives_its_code(string text, int code) => Assert.Equal(code, DotNetLink.CodeIn(text));

    private static LabOneSettings SettingsFor(string binding, params string[] edits) =>
        Racks.Settings([$"zurich.labone.binding={binding}", .. edits]).Zurich.LabOne with
        {
            Host = "server.invalid",
            Port = 50_004,
            Library = binding == "c" ? CStandIn.LibraryPath : typeof(zhinst.ziDotNET).Assembly.Location,
        };

    private static ILabOneLink Open(LabOneSettings settings) =>
        new LabConnector(Racks.Settings().Zurich with { LabOne = settings }).OpenLabOne();

    private ILabOneLink Open(LabOneSettings settings, IRackConnector rack, int block = 7, CStandIn.Quirks quirks = 0)
    {
        zhinst.ziDotNET.Rack = rack;
        _standIn ??= settings.Binding == LabOneBinding.C ? new CStandIn(rack, block, quirks) : null;
        return Open(settings);
    }

    private ILabOneLink Connect(LabOneSettings settings, CStandIn.Quirks quirks = 0)
    {
        ILabOneLink link = Open(settings, _rack, quirks: quirks);
        link.ConnectDevice("dev8000", "1GbE");
        link.ConnectDevice("dev2000", "1GbE");
        return link;
    }
}

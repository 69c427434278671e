using System.Net;
using System.Text.RegularExpressions;
using Grpc.Core;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Qcds.Lab.Service.Access;

namespace Qcds.Lab.Service.Tests;

public sealed partial class WebAccessTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _time = new(DateTimeOffset.UtcNow);

    private string Tokens => _folder.PathOf("tokens.json");

    [Fact]
    public async Task Every_route_needs_a_token_and_every_action_an_operator_on_the_service_s_own_page()
    {
        (string reader, string writer) = (Token("reader", Role.ReadOnly), Token("writer", Role.Operator));
        await using TestLab lab = await StartAsync();
        using Browser stranger = new(lab), reading = await SignedInAsync(lab, reader), writing = await SignedInAsync(lab, writer);
        ILookup<string?, string> routes = lab.Host.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Where(route => route.DisplayName?.StartsWith("gRPC", StringComparison.Ordinal) == false)
            .ToLookup(
                route => route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0],
                route => Parameter().Replace(route.RoutePattern.RawText!, "x"));
        Assert.Contains("/jobs/x/files/x", routes["GET"]);
        Assert.Contains("/calibration/rollback", routes["POST"]);

        foreach (string path in routes["GET"])
        {
            Answer refusal = await stranger.GetAsync(path);
            Assert.Equal(HttpStatusCode.Unauthorized, refusal.Status);
            Assert.DoesNotContain("simulator", refusal.Text, StringComparison.Ordinal);
            Assert.Contains((await reading.GetAsync(path)).Status, new[] { HttpStatusCode.OK, HttpStatusCode.NotFound });
        }

        foreach (string path in routes["POST"])
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.PostAsync(path)).Status);
            Assert.Equal(HttpStatusCode.Forbidden, (await reading.PostAsync(path)).Status);
            Assert.Equal(HttpStatusCode.Forbidden, (await writing.PostAsync(path, null, ("Sec-Fetch-Site", "same-site"))).Status);
        }

        Answer queued = await writing.SubmitRunAsync();
        Expect.Mentions((await reading.GetAsync(queued.Location)).Text, "by writer", "reader (read-only)");
        Assert.DoesNotContain("/map\"", (await reading.GetAsync(queued.Location)).Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Sec-Fetch-Site", "cross-site", HttpStatusCode.Forbidden)]
    [InlineData("Sec-Fetch-Site", "same-site", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "own", HttpStatusCode.SeeOther)]
    [InlineData("Sec-Fetch-Site", "same-origin", HttpStatusCode.SeeOther)]
    public async Task Without_tokens_another_site_still_cannot_act(string header, string value, HttpStatusCode expected)
    {
        await using TestLab lab = await TestLab.StartAsync();
        using Browser browser = new(lab);

        Answer answer = await browser.PostAsync("/calibration/pin", null, (header, value == "own" ? lab.Host.WebUrl! : value));

        Assert.Equal(expected, answer.Status);
        Assert.Equal(
            expected == HttpStatusCode.SeeOther,
            (await new V1.CalibrationService.CalibrationServiceClient(lab.Channel).GetCalibrationAsync(new())).Pinned);
    }

    [Fact]
    public async Task Another_site_may_link_to_a_page_but_not_embed_it()
    {
        await using TestLab lab = await TestLab.StartAsync();
        using Browser browser = new(lab);
        Task<Answer> AsAsync(string destination) =>
            browser.GetAsync("/", ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Dest", destination));

        Answer linked = await AsAsync("document");

        Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.Forbidden, HttpStatusCode.Forbidden],
            [linked.Status, (await AsAsync("iframe")).Status, (await AsAsync("image")).Status]);
        Expect.Mentions(
            linked.Response.Headers.GetValues("Content-Security-Policy").Single(), "frame-ancestors 'none'", "default-src 'none'");
    }

    [Fact]
    public async Task The_cookie_hides_the_token_and_opens_pages_only()
    {
        string token = Token("writer", Role.Operator);
        await using TestLab lab = await StartAsync();
        using Browser browser = new(lab), other = new(lab);

        string cookie = (await browser.PostFormAsync("/sign-in", ("token", token))).Response.Headers.GetValues("Set-Cookie").Single();

        Expect.Mentions(cookie, "httponly", "samesite=lax");
        Assert.DoesNotContain(token[5..], cookie, StringComparison.Ordinal);
        (string name, string value) = (cookie.Split('=')[0], cookie.Split('=', ';')[1]);
        Assert.Equal(HttpStatusCode.OK, (await other.GetAsync("/", ("Cookie", $"{name}={value}"))).Status);
        foreach (string spoiled in new[] { $"{(value[0] == 'A' ? 'B' : 'A')}{value[1..]}", value[..20], "%%", token })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await other.GetAsync("/", ("Cookie", $"{name}={spoiled}"))).Status);
        }

        Metadata headers = new() { { "cookie", $"qcds-{new Uri(lab.Host.GrpcUrl).Port}={value}" } };
        Assert.Equal(
            StatusCode.Unauthenticated,
            (await Assert.ThrowsAsync<RpcException>(() => lab.Jobs.ListJobsAsync(new(), headers).ResponseAsync)).StatusCode);
    }

    [Fact]
    public async Task A_session_ends_on_signing_out_with_its_token_or_after_a_week()
    {
        (string kept, string removed) = (Token("kept", Role.ReadOnly), Token("removed", Role.Operator));
        await using TestLab lab = await StartAsync();
        using Browser leaving =
            await SignedInAsync(lab, kept), revoked = await SignedInAsync(lab, removed), staying = await SignedInAsync(lab, kept);
        async Task<bool[]> SignedIn() => await Task.WhenAll(
            new[] { leaving, revoked, staying }.Select(async each => (await each.GetAsync("/")).Status == HttpStatusCode.OK));

        await leaving.PostAsync("/sign-out");
        TokenFile.Remove(Tokens, "removed");
        Assert.Equal((bool[])[false, false, true], await SignedIn());

        _time.Advance(TimeSpan.FromDays(7.1));
        Assert.DoesNotContain(true, await SignedIn());
    }

    [Fact]
    public async Task Signing_in_needs_the_right_token_and_never_leads_to_another_site()
    {
        string token = Token("reader", Role.ReadOnly);
        await using TestLab lab = await StartAsync();
        using Browser browser = new(lab);

        foreach (string wrong in new[] { "qcds_wrong", "", new string('x', 10_000) })
        {
            Answer answer = await browser.PostFormAsync("/sign-in", ("token", wrong));
            Assert.Equal((HttpStatusCode.Unauthorized, false), (answer.Status, answer.Response.Headers.Contains("Set-Cookie")));
        }

        (string, string)[] targets = [("/?kind=run", "/?kind=run"), ("//a.invalid", "/"), ("/\\a.invalid", "/"), ("/\t/a.invalid", "/")];
        foreach ((string next, string expected) in targets)
        {
            Assert.Equal(expected, (await browser.PostFormAsync("/sign-in", ("token", token), ("next", next))).Location);
        }
    }

    public void Dispose() => _folder.Dispose();

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Parameter();

    private static async Task<Browser> SignedInAsync(TestLab lab, string token)
    {
        Browser browser = new(lab);
        Assert.Equal(HttpStatusCode.SeeOther, (await browser.PostFormAsync("/sign-in", ("token", token))).Status);
        return browser;
    }

    private string Token(string name, Role role) => TokenFile.Add(Tokens, new Caller(name, role));

    private Task<TestLab> StartAsync() =>
        TestLab.StartAsync(services => services.AddSingleton<TimeProvider>(_time), $"service.tokens={Tokens}");
}

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/internal/neo4jtest"
)

// process is a running espalier serve.
type process struct {
	apitest.Client
	command *exec.Cmd
	output  *bufio.Reader
}

func startServer(t *testing.T, token string, args ...string) process {
	return startProcess(t, token, exec.Command("espalier", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...))
}

func startProcess(t *testing.T, token string, command *exec.Cmd) process {
	command.Env, command.Stderr = append(os.Environ(), "ESPALIER_LOG_LEVEL=warn", "ESPALIER_ADMIN_TOKEN="+token), os.Stderr
	p := process{Client: apitest.Client{T: t, Token: token}, command: command, output: bufio.NewReader(graphtest.Must(command.StdoutPipe()))}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.kill)
	p.URL = p.await(`listening on (\S+)`)
	return p
}

func (p process) await(pattern string) string {
	for {
		line, err := p.output.ReadString('\n')
		if match := regexp.MustCompile(pattern).FindStringSubmatch(line); match != nil {
			return match[1]
		}
		if err != nil {
			p.T.Fatalf("the server ended without printing %s", pattern)
		}
	}
}

// kill is kill -9.
func (p process) kill() {
	_ = p.command.Process.Kill()
	_ = p.command.Wait()
}

func onBothStores(t *testing.T, test func(t *testing.T, storeFlags ...string)) {
	t.Run("sqlite", func(t *testing.T) { test(t, "--data", t.TempDir()) })
	t.Run("neo4j", func(t *testing.T) { test(t, "--neo4j", neo4jtest.URI(t)) })
}

func TestTheMainJobSurvivesAKill(t *testing.T) {
	onBothStores(t, func(t *testing.T, storeFlags ...string) {
		in := strings.NewReplacer("acme", apitest.UniqueName()).Replace
		s := startServer(t, apitest.AdminToken, storeFlags...)
		s.Want(in(`mutation { createLibrary(name: "acme") { name } }`), "createLibrary.name", in(`"acme"`))
		s.Want(in(`mutation ($text: String!) { commit(input: {component: "acme/steps", source: {text: $text}, message: "First"})
			{ ref hash inputCount outputCount } }`), "commit.outputCount", "3", apitest.Variables{
			"text": "step D \"distract guard\" cost=30\nstep F \"forge badge\" cost=100\nstep S \"sneak in\" cost=80\noutput D, F, S",
		})
		s.Want(in(`mutation { compose(input: {component: "acme/office", mode: SEQUENTIAL,
			parts: ["acme/steps@1", "id * copy * id", "or * or", "and"]}) { ref uses { ref } } }`),
			"compose", in(`{"ref":"acme/office@1","uses":[{"ref":"acme/steps@1"}]}`))
		s.Refused(in(`mutation { rewrite(input: {ref: "acme/office@1", strategy: TO_TREE}) { version { ref } } }`), "CHANGES_MEANING", "propositional")
		s.Want(in(`mutation { rewrite(input: {ref: "acme/office@1", strategy: TO_TREE, allowChange: true}) { version { ref } } }`),
			"rewrite.version.ref", in(`"acme/office@2"`))
		const everything = `query { version(ref: "acme/office@1") {
			evaluate(metric: MIN_COST, semantics: PROPOSITIONAL) { value exact outputs matrix }
			attacks(first: 10) { count nodes { steps { label } } }
			export(format: ESP) } }`
		before := s.Do(in(everything)).JSON("version")
		s.kill()

		s = startServer(t, apitest.AdminToken, storeFlags...)
		s.Want(in(everything), "version", before)
		s.Want(in(everything), "version.evaluate", `{"exact":true,"matrix":null,"outputs":null,"value":100}`)
		s.Want(in(everything), "version.attacks.nodes.steps.label", `[["forge badge"],["distract guard","sneak in"]]`)
		s.Want(in(`{ version(ref: "acme/office@1") { evaluate(metric: MIN_COST, semantics: BOTTOM_UP) { value } } }`), "version.evaluate.value", "110")
		s.Want(in(`{ version(ref: "acme/office") { evaluate(metric: MIN_COST) { value } } }`), "version.evaluate.value", "110")
	})
}

func TestTheDemoPrintsAQueryThatWorksAndItsTokenOnce(t *testing.T) {
	directory := t.TempDir()
	s := startServer(t, "", "--demo", "--data", directory)
	token := s.await(`/#token=(\S+)`)
	s.Token = token
	if r := s.Post(strings.NewReader(s.await(`curl .*Bearer ` + token + `.* -d '(.*)'`))); r.JSON("version.propositional.value") != "100" {
		t.Errorf("got %+v", r)
	}
	s.kill()

	s = startServer(t, "", "--demo", "--data", directory)
	s.Token = token
	s.Want("{ viewer { admin } }", "viewer.admin", "true")
	if err := s.command.Process.Signal(os.Interrupt); err != nil {
		t.Skipf("cannot interrupt a process here: %v", err)
	}
	if rest := string(graphtest.Must(io.ReadAll(s.output))); strings.Contains(rest, "token=") || s.command.Wait() != nil {
		t.Errorf("the second start printed %q and ended with %v", rest, s.command.ProcessState)
	}
}
